import { clamp, mean, range } from '../../numbers'

/** The mean of the few rows about `middle`: one row of a fan, which is enough to compare views by. */
export function centralRow(
  view: Float32Array,
  columns: number,
  middle = (view.length / columns - 1) / 2,
): Float32Array {
  const rows = view.length / columns
  const near = range(rows).filter((row) => Math.abs(row - clamp(middle, 0, rows - 1)) <= 1.5)
  return Float32Array.from(range(columns), (column) => mean(near.map((row) => view[row * columns + column])))
}
