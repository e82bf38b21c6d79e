import { range } from '../../../base/numbers'

// The undecimated tight frame of linear B-splines (Ron and Shen, 1997), in the plane of a slice. Each level splits the
// last one's smooth part into a smoother one and eight bands of detail, with taps twice as far apart.

export const LEVELS = 3

/** A mean, a first difference and a second difference. Their squared gains add up to 1 at every frequency. */
export const TAPS = [
  [0.25, 0.5, 0.25],
  [Math.SQRT2 / 4, 0, -Math.SQRT2 / 4],
  [-0.25, 0.5, -0.25],
] as const

/** Which of the taps a band takes along x and along y. */
export const BANDS = range(8).map((band) => [(band + 1) % 3, Math.floor((band + 1) / 3)] as const)

/** Streaks make noise stronger one way than the other. A band varies along x (0), along y (1) or along both (2). */
export const DIRECTION_OF = BANDS.map(([alongX, alongY]) => (alongY === 0 ? 0 : alongX === 0 ? 1 : 2))

function convolved(a: readonly number[], b: readonly number[], step: number): number[] {
  const result = new Array<number>(a.length + step * (b.length - 1)).fill(0)
  a.forEach((left, i) => b.forEach((right, j) => (result[i + step * j] += left * right)))
  return result
}

/** For each level, the three filters along one axis that lead to it from the image itself. */
export const FILTERS: number[][][] = []
for (let level = 0; level < LEVELS; level++)
  FILTERS.push(TAPS.map((taps) => convolved(FILTERS[level - 1]?.[0] ?? [1], taps, 2 ** level)))

/** The farthest pixel that a band of the last level reads. */
export const REACH = 2 ** LEVELS - 1

/** The eight bands of a level at one pixel, which lies at least `REACH` from the slice's edges. */
export function bandsAt(values: Float32Array, width: number, at: number, level: number, bands: Float64Array): void {
  const [smooth, first, second] = FILTERS[level]
  const size = smooth.length
  bands.fill(0)
  for (let j = 0, row = at - (size >> 1) * (width + 1); j < size; j++, row += width) {
    let [a, b, c] = [0, 0, 0]
    for (let i = 0; i < size; i++) {
      a += smooth[i] * values[row + i]
      b += first[i] * values[row + i]
      c += second[i] * values[row + i]
    }
    bands[0] += smooth[j] * b
    bands[1] += smooth[j] * c
    bands[2] += first[j] * a
    bands[3] += first[j] * b
    bands[4] += first[j] * c
    bands[5] += second[j] * a
    bands[6] += second[j] * b
    bands[7] += second[j] * c
  }
}
