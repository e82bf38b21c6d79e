import { rounded } from '../../core/numbers'

/** Window and level: the span of values from black to white, and its middle. */
export interface Contrast {
  readonly width: number
  readonly level: number
}

export const HU_PRESETS: Readonly<Record<string, Contrast>> = {
  'Soft tissue': { width: 400, level: 40 },
  Brain: { width: 80, level: 40 },
  Liver: { width: 150, level: 60 },
  Lung: { width: 1500, level: -600 },
  Bone: { width: 1800, level: 400 },
  Water: { width: 200, level: 0 },
}

/** With no more digits than the eye can tell apart. */
export function tidy({ width, level }: Contrast): Contrast {
  const step = 10 ** (Math.floor(Math.log10(width)) - 2)
  return { width: rounded(width, 3), level: rounded(Math.round(level / step) * step, 9) }
}

export const contrastOver = ({ low, high }: { low: number; high: number }): Contrast =>
  tidy({ width: high - low, level: (low + high) / 2 })

/** Right widens and down darkens, in proportion to the width, so that a drag feels alike in every unit. */
export const dragged = ({ width, level }: Contrast, dx: number, dy: number): Contrast =>
  tidy({ width: Math.max(width * Math.exp(dx / 200), 1e-12), level: level + (width * dy) / 300 })

/** Fills opaque RGBA pixels with greys. */
export function paint(values: Float32Array, { width, level }: Contrast, pixels: Uint8ClampedArray): void {
  const [black, gain] = [level - width / 2, 255 / width]
  for (let i = 0; i < values.length; i++) {
    pixels[4 * i] = pixels[4 * i + 1] = pixels[4 * i + 2] = (values[i] - black) * gain
    pixels[4 * i + 3] = 255
  }
}
