export const radians = (degrees: number): number => (degrees * Math.PI) / 180

export const degrees = (angle: number): number => (angle * 180) / Math.PI

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high)

/** 0 up to t = 0, and 1 from t = 1, with no kink. */
export const smoothStep = (t: number): number => Math.sin((Math.PI / 2) * clamp(t, 0, 1)) ** 2

/** 0, 1, ..., count - 1 */
export function range(count: number): number[] {
  // `Array.from` takes ten times as long.
  const indices: number[] = []
  for (let index = 0; index + 1 <= count; index++) indices.push(index)
  return indices
}

export function sum(values: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]
  return total
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length

export const rootMeanSquare = (values: ArrayLike<number>): number =>
  Math.sqrt(mean(Float64Array.from(values, (value) => value ** 2)))

export function standardDeviation(values: ArrayLike<number>): number {
  const middle = mean(values)
  return rootMeanSquare(Float64Array.from(values, (value) => value - middle))
}

/** Smallest and largest value. Unlike spreading into Math.min, this takes arrays of any length. */
export function extremes(values: ArrayLike<number>): [number, number] {
  let low = Infinity
  let high = -Infinity
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i]
    if (values[i] > high) high = values[i]
  }
  return [low, high]
}

/** The value that `share` (0 to 1) of the values lie below. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = new Float64Array(values).sort()
  const position = share * (sorted.length - 1)
  const below = sorted[Math.floor(position)]
  return below + (position % 1) * (sorted[Math.ceil(position)] - below)
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5)

/** At most `most` indices below `count`, evenly spread. */
export function spread(count: number, most: number): number[] {
  const taken = Math.min(count, most)
  return range(taken).map((index) => Math.floor(((index + 0.5) * count) / taken))
}

/** At most `most` of the values, evenly spread. A prime `most` keeps them from falling in a few columns of an image. */
export const sampleOf = (values: { length: number; at(index: number): number | undefined }, most: number): number[] =>
  spread(values.length, most).map((at) => values.at(at)!)

/** The index of the interval of sorted `knots` that holds `x`, or of the nearest one. */
export function intervalOf(knots: readonly number[], x: number): number {
  let [low, high] = [0, knots.length - 1]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (knots[middle] <= x) low = middle
    else high = middle
  }
  return low
}

export function* batches<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let first = 0; first < items.length; first += size) yield items.slice(first, first + size)
}

/** Rounded to a few significant digits, for messages and reports. */
export const rounded = (value: number, digits = 4): number => Number(value.toPrecision(digits))

/** A place from 0 to 1 for each whole number, such that any run of them is spread evenly. */
export const goldenPlace = (turn: number): number => (turn * 0.618033988749895) % 1
