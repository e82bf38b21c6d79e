import { groupBy } from '../../../base/group-by'
import { extremes } from '../../../base/numbers'
import { add, scale } from '../../../geometry/vector'
import type { Frame } from '../frames'
import { numberOf, textOf } from '../values'
import { depthAlong, placesOf, repeatsPlace } from './places'

// Damage that de-identifiers and converters do to a series as a whole.

export const PLACED_BY_LOCATION =
  'Every image states the same position, so they were placed by their Slice Location. Check which end is the head.'

export const JOINED =
  'Every image has a Series Instance UID of its own. They were joined by their number, name and positions.'

/** A slice that stays in place keeps its location to within this many millimetres. */
const SAME_LOCATION = 0.05

/** Gives the same array unless the frames all state one position, while their Slice Location differs. */
export function placedByLocation(frames: readonly Frame[]): readonly Frame[] {
  const locationOf = ({ header }: Frame) => numberOf(header.SliceLocation) ?? NaN
  const locations = frames.map(locationOf)
  const [low, high] = extremes(locations)
  if (locations.some(Number.isNaN) || high - low <= SAME_LOCATION || placesOf(frames).length > 1) return frames
  const depthOf = depthAlong(frames[0])
  return frames.map((frame) => ({
    ...frame,
    position: add(frame.position, scale(frame.axes[2], locationOf(frame) - depthOf(frame))),
  }))
}

const LIKENESS = `PatientID PatientName StudyInstanceUID FrameOfReferenceUID Modality SeriesNumber SeriesDescription
  ImageType Rows Columns ImageOrientationPatient PixelSpacing`.split(/\s+/)

/** Joins series of one image each that differ in nothing but their UID and position. */
export function joinSingles(series: readonly Frame[][]): Frame[][] {
  const isSingle = (frames: Frame[]) => frames.length === 1 && frames[0].placed
  const alike = groupBy(series.filter(isSingle).flat(), ({ header }) =>
    LIKENESS.map((key) => textOf(header[key])).join('|'),
  )
  const joined = [...alike.values()].flatMap((frames) =>
    frames.length > 2 && !repeatsPlace(frames) ? [frames] : frames.map((frame) => [frame]),
  )
  return [...series.filter((frames) => !isSingle(frames)), ...joined]
}
