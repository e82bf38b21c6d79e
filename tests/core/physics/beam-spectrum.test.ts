import { expect, test } from 'vitest'
import { degrees, sum } from '../../../core/base/numbers'
import { fanAngle } from '../../../core/geometry/geometry'
import { attenuation, attenuations } from '../../../core/physics/attenuation'
import {
  beamSpectrum,
  bowtieLayer,
  detectorResponse,
  effectiveEnergy,
  signalSpectrum,
  spectrumStages,
} from '../../../core/physics/beam-spectrum'
import { detectedSpectrum, weightsAt } from '../../../core/physics/detected-spectrum'
import { BUILT_IN_PRESETS } from '../../../core/physics/presets'
import { halfValueLayer } from '../../../core/physics/spectrum'
import { BOWTIE, FAN, off, tube } from './support'

const TWO_LINES = [
  [100, 1],
  [40, 3],
] as const

test('one energy has the half-value layer ln 2 / mu, and each stage follows Beer and Lambert', () => {
  const filters = [
    { material: 'Cu', mm: 0.5 },
    { material: 'Al', mm: 4, density: 1.35 },
  ]
  const stages = spectrumStages({ spectrum: [[60, 1]], filters })
  expect(stages.map(({ label }) => label)).toEqual(['Imported', '0.5 mm Cu', '4 mm Al'])
  expect(-Math.log(stages[2].fluence[0])).toBeCloseTo(0.05 * 8.96 * 1.593 + 0.4 * 1.35 * 0.2778, 2)
  expect(off(halfValueLayer(stages[2]), Math.LN2 / (0.2778 * 0.2699))).toBeLessThan(0.002)
})

test('each kind of detector weights the photons in its own way', () => {
  const energy = (more) => effectiveEnergy({ spectrum: TWO_LINES, ...more })
  expect(energy({ detector: 'photon-counting' })).toBeCloseTo(55)
  expect(energy({})).toBeCloseTo((3 * 40 ** 2 + 100 ** 2) / 220)
  expect(energy({ window: [50, 100] })).toBeCloseTo(100)
  expect(
    energy({
      response: [
        [40, 1],
        [100, 3],
      ],
    }),
  ).toBeCloseTo(70)
  const [low, high] = [40, 100].map((keV) => 1 - Math.exp(-0.5 * attenuation('CsI', keV)))
  const counted = energy({ detector: 'photon-counting', scintillator: { material: 'CsI', mm: 0.5 } })
  expect(counted).toBeCloseTo((120 * low + 100 * high) / (3 * low + high))
})

test('adjoining windows count each photon once', () => {
  const counted = (window) => sum(signalSpectrum(tube(120, 3, { window })).fluence)
  expect(counted([0, 59.25]) + counted([59.25, 200])).toBeCloseTo(sum(beamSpectrum(tube(120, 3)).fluence), 12)
})

test('half a bowtie profile is mirrored, and a whole one is not', () => {
  expect(
    bowtieLayer({
      material: 'Al',
      profile: [
        [0, 2],
        [10, 12],
      ],
    })(-5).mm,
  ).toBe(7)
  expect(
    bowtieLayer({
      material: 'Al',
      profile: [
        [-10, 2],
        [10, 12],
      ],
    })(-5).mm,
  ).toBe(4.5)
})

test.each([
  [tube(100, -1), /not negative/],
  [tube(100, 1e6), /No photons pass/],
  [tube(80, 2, { window: [90, 120] }), /sees none/],
  [tube(80, 2, { window: [60, 30] }), /lower to a higher/],
  [tube(80, 2, { bowtie: { material: 'Al', profile: [[0, -1]] } }), /not negative/],
  [{ spectrum: [[60000, 1]] }, /in eV/],
  [{ spectrum: [[0.06, 1]] }, /in keV/],
  [{ spectrum: [[60, -1]] }, /negative/],
  [{}, /spectrum is unknown/],
])('a senseless beam is refused: %#', (beam, message) => expect(() => detectedSpectrum(beam, FAN)).toThrow(message))

function lineIntegral(energies, weights, material, mm) {
  const passed = attenuations(material, energies).map((mu, k) => weights[k] * Math.exp(-mu * mm))
  return Math.log(sum(weights) / sum(passed))
}

function worstError(beam, spectrum, materials = ['water', 'bone', 'Al', 'I']) {
  const errors = [0, 40, 96].flatMap((column) => {
    const { energies, fluence } = beamSpectrum(beam, degrees(fanAngle(FAN, column)))
    const full = detectorResponse(beam, energies).map((response, bin) => response * fluence[bin])
    return materials.flatMap((material) =>
      [0.5, 2, 5].map((depth) => {
        const mm = depth / attenuation(material, effectiveEnergy(beam))
        const few = lineIntegral(spectrum.energies, weightsAt(spectrum, column), material, mm)
        return off(few, lineIntegral(energies, full, material, mm))
      }),
    )
  })
  return Math.max(...errors)
}

test.each([
  ...BUILT_IN_PRESETS,
  { name: 'a bowtie', beam: tube(120, 2.5, { bowtie: BOWTIE }) },
  { name: 'a window', beam: tube(120, 2.5, { window: [25, 50] }) },
  { name: 'a bare window', beam: { kVp: 300, filters: [{ material: 'Be', mm: 1 }] } },
  { name: 'two lines', beam: { spectrum: TWO_LINES } },
])('a few energies stand for the whole spectrum: $name', ({ name, beam }) => {
  const spectrum = detectedSpectrum(beam, FAN)
  if (process.env.SINOPTIC_FIGURES) console.log(name, spectrum.energies.length, worstError(beam, spectrum))
  expect(spectrum.energies.length).toBeLessThanOrEqual(32)
  expect(spectrum.columns).toBe(beam.bowtie ? FAN.columns : 1)
  expect(spectrum.weights.every((weight) => weight > 0)).toBe(true)
  expect(sum(weightsAt(spectrum, 5))).toBeCloseTo(1, 12)
  expect(worstError(beam, spectrum)).toBeLessThan(1.5e-4)
})

test('other K edges are kept on request', () => {
  const beam = tube(120, 3)
  expect(worstError(beam, detectedSpectrum(beam, FAN, { materials: ['Gd', 'Au'] }), ['Gd', 'Au'])).toBeLessThan(1.5e-4)
})
