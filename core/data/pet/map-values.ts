import { InputError, type Warn } from '../../base/errors'
import { clamp, median, quantile, rounded, sampleOf } from '../../base/numbers'

/** In 1/mm at 511 keV. */
export const WATER = 0.0096

/** Above soft tissue, attenuation in 1/cm is slope (HU + 1000) + offset. Carney and others, Med. Phys. 33:976, 2006. */
const BONE_LINES = [
  { kVp: 80, slope: 3.64e-5, offset: 6.26e-2 },
  { kVp: 100, slope: 4.43e-5, offset: 5.44e-2 },
  { kVp: 110, slope: 4.92e-5, offset: 4.88e-2 },
  { kVp: 120, slope: 5.1e-5, offset: 4.71e-2 },
  { kVp: 130, slope: 5.51e-5, offset: 4.24e-2 },
  { kVp: 140, slope: 5.64e-5, offset: 4.08e-2 },
]

/** Below this a voxel is air. Its noise could otherwise only add attenuation, along the whole line. */
const AIR_HU = -960

export function attenuationOfCt(hounsfield: Float32Array, kVp: number): Float32Array {
  const { slope, offset } = BONE_LINES.reduce((best, line) =>
    Math.abs(line.kVp - kVp) < Math.abs(best.kVp - kVp) ? line : best,
  )
  return hounsfield.map((value) =>
    value > AIR_HU ? Math.min((WATER * (value + 1000)) / 1000, (slope * (value + 1000) + offset) / 10) : 0,
  )
}

/** A map as 1/mm. A wrong unit gives a believable wrong image, so the stated one is checked against tissue. */
export function attenuationOfMap(
  values: Float32Array,
  unit: '1/mm' | '1/cm' | undefined,
  name: string,
  warn: Warn,
): Float32Array {
  const matter = values.filter((value) => value > 0 && value < Infinity)
  if (matter.length === 0) warn(`${name} is 0 everywhere, so it corrects nothing.`)
  const sample = sampleOf(matter, 50_000)
  const high = quantile(sample, 0.99)
  const typical = median(sample.filter((value) => value > high / 10))
  const taken = unit ?? (typical > 3 * WATER ? '1/cm' : '1/mm')
  const scale = taken === '1/cm' ? 0.1 : 1
  if (!unit) warn(`${name} does not give its unit. From its values it is taken to be in ${taken}.`)
  if (scale * typical > 9 * WATER) {
    throw new InputError(
      `${name} is no attenuation map in ${taken}: it typically reads ${rounded(typical, 2)}, where water is ${rounded(WATER / scale)}. Name a CT image under "ct".`,
    )
  }
  if (scale * typical < WATER / 6)
    warn(
      `${name} typically reads ${rounded(typical, 2)}, where water is ${rounded(WATER / scale)} in ${taken}. Check its unit.`,
    )
  return values.map((value) => (Number.isFinite(value) ? clamp(scale * value, 0, 1) : 0))
}
