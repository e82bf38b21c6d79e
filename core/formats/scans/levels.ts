import { median, quantile, range, spread } from '../../base/numbers'
import { LARGEST_INTEGRAL } from '../../corrections/data-kind'
import type { RawChannel } from '../../corrections/flat-field'
import type { Views } from './views'

/** The usual lowest and highest values of some views, and whether their sides, where air is, are among the high ones. */
export async function levelsOf({ count, columns, view }: Views) {
  const [edges, inside]: number[][] = [[], []]
  for (const index of spread(count, 3)) {
    const values = await view(index)
    for (const row of spread(values.length / columns, 16).map((at) => at * columns)) {
      edges.push(...range(Math.ceil(columns / 32)).flatMap((at) => [values[row + at], values[row + columns - 1 - at]]))
      inside.push(...spread(columns, 64).map((at) => values[row + at]))
    }
  }
  const [low, high] = [0.02, 0.98].map((share) => quantile(inside.filter(Number.isFinite), share))
  return { low, high, airIsBright: median(edges.filter(Number.isFinite)) > (low + high) / 2 }
}

/** Small values may be shares of the open beam too, but then the air is the brightest. */
export async function kindOf(views: Views): Promise<RawChannel['kind']> {
  const { low, high, airIsBright } = await levelsOf(views)
  return high > LARGEST_INTEGRAL || (low >= 0 && airIsBright) ? 'counts' : 'line-integrals'
}
