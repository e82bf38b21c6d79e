import { rounded } from '../../core/base/numbers'
import type { DisplayWindow } from '../../core/data/result/auto-window'
import type { Unit } from '../../core/data/result/result'

/** Window and level: the span of values from black to white, and its middle. */
export interface Contrast {
  readonly width: number
  readonly level: number
}

type Presets = Readonly<Record<string, Contrast>>

const HU_PRESETS: Presets = {
  'Soft tissue': { width: 400, level: 40 },
  Brain: { width: 80, level: 40 },
  Liver: { width: 150, level: 60 },
  Lung: { width: 1500, level: -600 },
  Bone: { width: 1800, level: 400 },
  Water: { width: 200, level: 0 },
}

const SUV_PRESETS: Presets = Object.fromEntries(
  [2.5, 5, 10, 20].map((top) => [`0 to ${top}`, { width: top, level: top / 2 }]),
)

export const presetsFor = (unit?: Unit): Presets =>
  unit === 'HU' ? HU_PRESETS : unit === 'SUV' || unit === 'SUL' ? SUV_PRESETS : {}

/** With no more digits than the eye can tell apart. */
function tidy({ width, level }: Contrast): Contrast {
  const step = 10 ** (Math.floor(Math.log10(width)) - 2)
  return { width: rounded(width, 3), level: rounded(Math.round(level / step) * step, 9) }
}

export const contrastOver = ({ low, high }: DisplayWindow): Contrast =>
  tidy({ width: high - low, level: (low + high) / 2 })

/** Right widens and down darkens, in proportion to the width, so that a drag feels alike in every unit. */
export const dragged = ({ width, level }: Contrast, dx: number, dy: number): Contrast =>
  tidy({ width: Math.max(width * Math.exp(dx / 200), 1e-12), level: level + (width * dy) / 300 })

export const spanOf = ({ width, level }: Contrast): DisplayWindow => ({
  low: level - width / 2,
  high: level + width / 2,
})
