import { extremes } from '../../../base/numbers'
import type { Frame } from '../frames'
import { gapsOf, usualGap } from '../stack'
import { inOrderOfScanning, momentOf } from './order'
import { depthAlong, placesOf, repeatsPlace, runs, toleranceOf } from './places'

/** Neighbouring slices that were scanned at once. */
type Block = Frame[]

/** Takes frames in order of making. Times are rounded, so a block that is in pieces is taken slice by slice. */
export function blocksOf(frames: readonly Frame[]): Block[] {
  const blocks: Block[] = []
  for (const [i, frame] of frames.entries()) {
    if (i > 0 && inOrderOfScanning(frames[i - 1], frame) === 0) blocks.at(-1)?.push(frame)
    else blocks.push([frame])
  }
  const step = usualGap(gapsOf(placesOf(frames).map(([frame]) => depthAlong(frames[0])(frame))))
  const isWhole = (block: Block) => !repeatsPlace(block) && runs(block, (gap) => gap > 4.5 * step).length === 1
  return blocks.flatMap((block) => (blocks.length > 1 && isWhole(block) ? [block] : block.map((frame) => [frame])))
}

/** 1 if the second lies wholly above the first, -1 if below, else 0. */
function sideOf(first: Block, second: Block): number {
  const [[low, high], [from, to]] = [first, second].map((block) => extremes(block.map(depthAlong(first[0]))))
  const tolerance = toleranceOf(first[0])
  return from > high + tolerance ? 1 : to < low - tolerance ? -1 : 0
}

/** Where the table stood still for several scans and never came back: each such station, with its visits. */
export function stationsOf(blocks: readonly Block[]): Block[][] | undefined {
  const stations: Block[][] = []
  for (const block of blocks) {
    const last = stations.at(-1)
    if (last && sideOf(last.flat(), block) === 0) last.push(block)
    else stations.push([block])
  }
  const stays = stations.filter(({ length }) => length > 1).length
  const onward = sweepsOf(stations.map((station) => station.flat())).length === 1
  return stays > 1 && 2 * stays >= stations.length && onward ? stations : undefined
}

const secondsBetween = ([a]: Block, [b]: Block) => (momentOf(b) ?? 0) - (momentOf(a) ?? 0)

/** Runs in which the table moves one way. */
export function sweepsOf(blocks: readonly Block[]): Frame[][] {
  const sweeps: Block[][] = [[blocks[0]]]
  for (let i = 1; i < blocks.length; i++) {
    const [sweep, last, block, next] = [sweeps[sweeps.length - 1], blocks[i - 1], blocks[i], blocks.at(i + 1)]
    const side = sideOf(last, block)
    const turns = sweep.length > 1 && side === -sideOf(sweep[0], sweep[1])
    // Where a shuttling table turns, an end slice that is there only once goes with the sweep nearer to it in time.
    const goesBack = turns && next && sideOf(block, next) === side
    if (goesBack && secondsBetween(last, block) < secondsBetween(blocks[i - 2], last))
      sweeps.push([sweep.pop()!, block])
    else if (turns || side === 0) sweeps.push([block])
    else sweep.push(block)
  }
  return sweeps.map((sweep) => sweep.flat())
}
