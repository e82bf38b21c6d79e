import { spread, median, range, sampleOf, quantile, mean } from '../../base/numbers'
import type { Geometry } from '../../geometry/geometry'

export interface Air {
  /** The line integral at the brighter side, or at both where they agree. */
  readonly level: number
  /** The line integral at the darker side. */
  readonly darker: number
  /** The line integral at the left side and at the right. */
  readonly sides: readonly [number, number]
  /** The difference between two halves of the same margin, which is noise. */
  readonly split: number
  /** What the margin would read more at the axis, were its slope to go on. */
  readonly rise: number
  readonly contrast: number
  readonly mean: number
}

/** What a view reads in margins of `width` columns at its sides, and how far that can be taken for air. */
export function airIn(
  values: Float32Array,
  { rows, columns }: Pick<Geometry, 'rows' | 'columns'>,
  width = Math.max(Math.round(0.03 * columns), 4),
): Air {
  const taken = spread(rows, 32)
  const [left, right] = [0, 1].map((side) => {
    const block = (from: number, step = 1) =>
      median(
        range(width)
          .filter((k) => k % step === 0)
          .flatMap((k) => taken.map((row) => values[row * columns + (side ? columns - 1 - from - k : from + k)])),
      )
    const level = block(0)
    return { level, split: block(0, 2) - block(1, 2), rise: ((block(width) - level) * columns) / 2 / width }
  })
  const sample = sampleOf(values, 4001)
  const brighter = left.level < right.level ? left : right
  const contrast = quantile(sample, 0.99) - brighter.level
  const agree = Math.abs(left.level - right.level) < 0.1 * contrast
  const level = agree ? (left.level + right.level) / 2 : brighter.level
  return {
    level,
    darker: Math.max(left.level, right.level),
    sides: [left.level, right.level],
    contrast,
    split: brighter.split,
    rise: agree ? (left.rise + right.rise) / 2 : brighter.rise,
    mean: mean(sample),
  }
}
