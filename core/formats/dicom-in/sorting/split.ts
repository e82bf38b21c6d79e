import { dot } from '../../../geometry/vector'
import type { Frame } from '../frames'
import { keVOf, meaningOf } from '../meaning'
import { codeOf, numberOf, textOf } from '../values'
import { JOINED, PLACED_BY_LOCATION, placedByLocation } from './mend'
import { inOrderOfMaking, momentOf } from './order'
import { divide, partOf, type Label, type Part } from './part'
import { depthAlong, placesOf, runs } from './places'
import { separateRepeats } from './repeats'

/** Seconds. A longer pause within a CT volume is more than a breath between two runs of slices. */
const LONGEST_PAUSE = 30

export const isLocalizer = ({ header }: Frame): boolean => /LOCALIZER|SCOUT|TOPOGRAM/.test(codeOf(header.ImageType))

export const isGrey = ({ header }: Frame): boolean =>
  (numberOf(header.SamplesPerPixel) ?? 1) === 1 && !codeOf(header.PhotometricInterpretation).startsWith('PALETTE')

/** Names values that agree within a tolerance alike. Rounding would part two that straddle a step. */
function byLikeness(alike: (a: Frame, b: Frame) => boolean, label: (frame: Frame, count: number) => string): Label {
  const seen: [Frame, string][] = []
  return (frame) => {
    if (!seen.some(([other]) => alike(frame, other))) seen.push([frame, label(frame, seen.length + 1)])
    return seen.find(([other]) => alike(frame, other))?.[1] ?? ''
  }
}

const kVpOf = ({ header }: Frame) => numberOf(header.KVP) ?? 0

/** Frames that differ in any of these never share a volume. */
const essentials = (): Label[] => [
  (frame) => (isLocalizer(frame) ? 'localizer' : frame.placed && isGrey(frame) ? 'slices' : 'pictures'),
  ({ columns, rows }) => `${columns} x ${rows}`,
  byLikeness(
    (a, b) => a.pixel.every((size, axis) => Math.abs(size / b.pixel[axis] - 1) < 5e-4),
    ({ pixel }) => `${pixel.join(' x ')} mm pixels`,
  ),
  byLikeness(
    (a, b) => dot(a.axes[0], b.axes[0]) > 1 - 1e-6 && dot(a.axes[1], b.axes[1]) > 1 - 1e-6,
    (_, count) => `orientation ${count}`,
  ),
  byLikeness(
    (a, b) => Math.abs(kVpOf(a) - kVpOf(b)) < 5,
    (frame) => `${kVpOf(frame)} kVp`,
  ),
  ({ header }) => {
    const meaning = meaningOf(header)
    return keVOf(meaning) ? `${keVOf(meaning)} keV` : (meaning.foreignUnit ?? meaning.unit)
  },
]

function mendPositions(part: Part): Part {
  const frames = placedByLocation(part.frames)
  return frames === part.frames ? part : { ...part, frames, notes: [...part.notes, PLACED_BY_LOCATION] }
}

/** Interpolating across such a distance would invent most of the volume. */
function separateRanges(part: Part): Part[] {
  const ranges = runs(part.frames, (gap, usual) => gap > 100 && gap > 20 * usual)
  return ranges.length === 1 ? [part] : ranges.map((frames, i) => partOf(part, frames, `range ${i + 1}`))
}

/** Ranges that only meet are one volume, but contrast may have moved on between them. */
function notePause(part: Part): Part {
  const slices = placesOf(part.frames).flat()
  const pauses = slices.map((slice, i) =>
    Math.abs((momentOf(slice) ?? NaN) - (momentOf(slices[i - 1] ?? slice) ?? NaN)),
  )
  const at = pauses.findIndex((pause) => pause > LONGEST_PAUSE)
  if (at < 0 || codeOf(slices[0].header.Modality) !== 'CT') return part
  const note =
    `The slices on either side of ${Number(depthAlong(slices[0])(slices[at]).toFixed(1))} mm were scanned ` +
    `${Math.round(pauses[at])} s apart, so they may show different contrast phases.`
  return { ...part, notes: [...part.notes, note] }
}

/** Splits one series into volumes: parallel slices of one size, energy and unit, from one pass over the patient. */
export function splitSeries(frames: readonly Frame[]): Part[] {
  const isJoined = new Set(frames.map(({ header }) => textOf(header.SeriesInstanceUID))).size > 1
  const whole: Part = {
    frames: [...frames].sort(inOrderOfMaking),
    labels: [],
    times: [],
    notes: isJoined ? [JOINED] : [],
  }
  return essentials()
    .reduce((parts, label) => parts.flatMap((part) => divide(part, label)), [whole])
    .map(mendPositions)
    .flatMap(separateRepeats)
    .flatMap(separateRanges)
    .map(notePause)
}
