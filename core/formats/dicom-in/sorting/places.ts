import { dot } from '../../../geometry/vector'
import type { Frame } from '../frames'
import { gapsOf, usualGap } from '../stack'

/** Slices that lie closer than this are at one place. */
export const toleranceOf = ({ pixel }: Frame): number => 0.02 * pixel[0]

export const depthAlong =
  ({ axes }: Frame) =>
  ({ position }: Frame): number =>
    dot(position, axes[2])

/** Frames in order of depth, in runs that are broken wherever `breaks` holds for the gap. */
export function runs(frames: readonly Frame[], breaks: (gap: number, usual: number) => boolean): Frame[][] {
  const depthOf = depthAlong(frames[0])
  const sorted = [...frames].sort((a, b) => depthOf(a) - depthOf(b))
  const gaps = gapsOf(sorted.map(depthOf))
  const usual = usualGap(gaps)
  const found = [[sorted[0]]]
  gaps.forEach((gap, i) => (breaks(gap, usual) ? found.push([sorted[i + 1]]) : found.at(-1)?.push(sorted[i + 1])))
  return found
}

/** The frames at each place, in order of depth. */
export const placesOf = (frames: readonly Frame[]): Frame[][] => runs(frames, (gap) => gap > toleranceOf(frames[0]))

export const repeatsPlace = (frames: readonly Frame[]): boolean => placesOf(frames).length < frames.length

/**
 * The most groups that cover one depth. A group covers what lies between its neighbouring slices too, unless it is
 * MR, which takes every other slice by design. With `mayAbut`, groups that share only an end slice do not overlap.
 */
export function overlapOf(groups: readonly (readonly Frame[])[], mayAbut: boolean): number {
  const [[first]] = groups
  const [depthOf, tolerance] = [depthAlong(first), toleranceOf(first)]
  const stacks = groups.map((group) => placesOf(group).map(([frame]) => depthOf(frame)))
  const reach = first.header.Modality === 'MR' ? 0 : 1.5 * (usualGap(stacks.flatMap(gapsOf)) ?? 0)
  const end = mayAbut && stacks.every(({ length }) => length > 2) ? -tolerance : tolerance / 2
  const edges = stacks.flatMap((depths) =>
    depths.flatMap((depth, i) => [
      ...(depth - depths[i - 1] <= reach ? [] : [[depth - (i === 0 ? end : tolerance / 2), 1]]),
      ...(depths[i + 1] - depth <= reach ? [] : [[depth + (i === depths.length - 1 ? end : tolerance / 2), -1]]),
    ]),
  )
  let covering = 0
  return edges.sort(([a], [b]) => a - b).reduce((most, [, change]) => Math.max(most, (covering += change)), 0)
}
