import { clamp, mean, range } from '../../base/numbers'
import type { RawChannel } from '../../corrections/flat-field'
import type { Channel } from '../../data/scan/scan'

/** The mean of a view's few rows about `middle`: one row of a fan, which is enough to compare views by. */
export async function centralRow(
  channel: Channel,
  { rows, columns }: Pick<RawChannel, 'rows' | 'columns'>,
  view: number,
  middle = (rows - 1) / 2,
): Promise<Float32Array> {
  const near = range(rows).filter((row) => Math.abs(row - clamp(middle, 0, rows - 1)) <= 1.5)
  const band = await channel.lineIntegrals(view, [near[0], near.length])
  return Float32Array.from(range(columns), (column) => mean(near.map((_, row) => band[row * columns + column])))
}
