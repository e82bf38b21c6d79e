import { groupBy } from '../../base/group-by'
import { range } from '../../base/numbers'
import { planChunks } from '../../device/chunks'

/** Steps in a quarter turn, within which angles count as the same. */
const STEPS = 2 ** 20

/** All views in their order, in batches of at most `maxViews`. */
export const batchesInOrder = (views: number, maxViews: number): number[][] =>
  planChunks(views, maxViews).map(({ first, count }) => range(count).map((index) => first + index))

/**
 * The same, but that views a quarter turn apart come in one batch, where the CPU's kernels share their geometry. A batch
 * is then up to four runs of views.
 */
export function batchesByQuarterTurns(angles: readonly number[], maxViews: number): number[][] {
  const partners = groupBy(range(angles.length), (view) => `${Math.round((STEPS * angles[view]) / 90) & (STEPS - 1)}`)
  const groups = [...partners.values()]
  if (groups.some(({ length }) => length > maxViews)) return batchesInOrder(angles.length, maxViews)
  return batchesOfGroups(groups, maxViews)
}

/** Batches that cut no group. */
export function batchesOfGroups(groups: readonly (readonly number[])[], maxViews: number): number[][] {
  const batches: number[][] = [[]]
  for (const group of groups) {
    if (batches.at(-1)!.length + group.length > maxViews) batches.push([])
    batches.at(-1)!.push(...group)
  }
  return batches.map((views) => views.sort((a, b) => a - b))
}
