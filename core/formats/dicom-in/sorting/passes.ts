import { groupBy } from '../../../base/group-by'
import { extremes, range } from '../../../base/numbers'
import { folderOf } from '../file-address'
import type { Frame } from '../frames'
import { gapsOf, usualGap } from '../stack'
import { numberOf } from '../values'
import { inOrderOfMaking, inOrderOfScanning, momentOf, serialOf } from './order'
import { depthAlong, overlapOf, placesOf, repeatsPlace } from './places'
import { blocksOf, stationsOf, sweepsOf } from './sweeps'

// Passes that no attribute names are found from when, and in what order, their images were made.

interface Passes {
  readonly passes: Frame[][]
  /** Images that could belong to several passes. */
  readonly unsorted?: Frame[][]
  readonly note?: string
}

const BY_NUMBERS =
  'This series passes over the same place more than once. Only the images’ numbers tell the passes apart.'
const BY_FILES =
  'This series holds several images at each position, and nothing in their headers tells them apart. ' +
  'They were sorted into passes by their files’ names, which may mix them.'

const CLOCKS = [
  ({ header }: Frame) => numberOf(header.TriggerTime),
  ({ header }: Frame) => numberOf(header.FrameReferenceTime),
  momentOf,
]

/** Each image has a time of its own, but the pauses between the passes are plainly the longest. */
function byPauses(frames: readonly Frame[], count: number): Frame[][] | undefined {
  for (const clock of CLOCKS) {
    const timed = frames.map((frame) => ({ frame, time: clock(frame) ?? NaN }))
    if (timed.some(({ time }) => Number.isNaN(time))) continue
    const gaps = gapsOf(timed.sort((a, b) => a.time - b.time).map(({ time }) => time))
    const [pause, longestStep = 0] = [...gaps].sort((a, b) => b - a).slice(count - 2)
    if (!(pause > 2.5 * longestStep)) continue
    const passes: Frame[][] = []
    timed.forEach(({ frame }, i) => (gaps[i - 1] < pause ? passes.at(-1)?.push(frame) : passes.push([frame])))
    if (!passes.some(repeatsPlace)) return passes
  }
  return undefined
}

const grouped = (frames: readonly Frame[], keyOf: (frame: Frame) => number) =>
  [...groupBy(frames, (frame) => String(keyOf(frame)))]
    .sort(([a], [b]) => Number(a) - Number(b))
    .map(([, group]) => group)

/** Images are numbered pass by pass or place by place. A lost file leaves its number free, and shifts no other. */
function byNumbers(frames: readonly Frame[], places: Frame[][], count: number): Frame[][] | undefined {
  const [lowest] = extremes(frames.map(serialOf))
  const goesOneWay = (pass: Frame[]) => sweepsOf(pass.map((frame) => [frame])).length === 1
  for (const first of new Set([1, 0, lowest].filter((start) => start <= lowest))) {
    const run = (length: number) => (frame: Frame) => Math.floor((serialOf(frame) - first) / length)
    const placeByPlace = places.every((place) => grouped(place, run(count)).length === 1)
    const passes = grouped(frames, placeByPlace ? (frame) => (serialOf(frame) - first) % count : run(places.length))
    if (passes.length === count && passes.every((pass) => !repeatsPlace(pass) && (placeByPlace || goesOneWay(pass))))
      return passes
  }
  return undefined
}

/** The first visit to each station makes the first pass, and so on. Where one is missing, that would mix them. */
function byRank(stations: Frame[][][]): Passes {
  const [, count] = extremes(stations.map(({ length }) => length))
  const complete = stations.filter(({ length }) => length === count)
  return {
    passes: range(count).map((visit) => complete.flatMap((station) => station[visit])),
    unsorted: stations.filter(({ length }) => length < count).flat(),
  }
}

/** No place repeats, so the order may be mere chance. It counts only if each sweep is a volume by itself. */
function interleaved(frames: readonly Frame[]): Passes | undefined {
  const passes = sweepsOf(blocksOf(frames))
  if (passes.length === 1 || passes.some(({ length }) => length < 3) || overlapOf(passes, true) === 1) return undefined
  if (inOrderOfScanning(passes[0].at(-1)!, passes[1][0]) !== 0) return { passes }
  const covers = (pass: Frame[]) =>
    usualGap(gapsOf(pass.map(depthAlong(pass[0]))).map(Math.abs)) <=
    1.02 * (numberOf(pass[0].header.SliceThickness) ?? 0)
  return passes.every(covers) ? { passes, note: BY_NUMBERS } : undefined
}

/** Undefined if the frames, which are in order of making, are one pass. */
export function passesOf(frames: readonly Frame[]): Passes | undefined {
  const places = placesOf(frames).map((place) => place.sort(inOrderOfMaking))
  const [, count] = extremes(places.map(({ length }) => length))
  if (count === 1) return interleaved(frames)
  const toldApart = (order: typeof inOrderOfMaking) =>
    places.every((place) => place.slice(1).every((frame, i) => order(place[i], frame) !== 0))
  const byPlace = () => byRank(places.map((place) => place.map((frame) => [frame])))
  if (!toldApart(inOrderOfMaking)) {
    const folders = [...groupBy(frames, ({ file }) => folderOf(file)).values()]
    const oneEach = folders.length === count && !folders.some(repeatsPlace)
    return { ...(oneEach ? { passes: folders } : byPlace()), note: places.length > 1 ? BY_FILES : undefined }
  }
  const timed = toldApart(inOrderOfScanning)
  const note = timed ? undefined : BY_NUMBERS
  const passes = timed ? byPauses(frames, count) : byNumbers(frames, places, count)
  if (passes) return { passes, note }
  const blocks = blocksOf(frames)
  const stations = stationsOf(blocks)
  if (stations) return { ...byRank(stations), note }
  const sweeps = sweepsOf(blocks)
  const isShredded = sweeps.length >= 2 * count && frames.length < 3 * sweeps.length
  return { ...(isShredded ? byPlace() : { passes: sweeps }), note }
}
