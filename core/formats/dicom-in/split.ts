import { groupBy } from '../../base/group-by'
import { extremes } from '../../base/numbers'
import { dot } from '../../geometry/vector'
import type { Frame } from './frames'
import { keVOf, meaningOf } from './meaning'
import { gapsOf, usualGap } from './stack'
import { codeOf, numberOf, textOf } from './values'

/** Frames that make one volume. */
export interface Part {
  readonly frames: readonly Frame[]
  /** What sets it apart from the other parts of its series. */
  readonly labels: readonly string[]
}

type Label = (frame: Frame) => string

export const isLocalizer = ({ header }: Frame): boolean => /LOCALIZER|SCOUT|TOPOGRAM/.test(codeOf(header.ImageType))

export const isGrey = ({ header }: Frame): boolean =>
  (numberOf(header.SamplesPerPixel) ?? 1) === 1 && !codeOf(header.PhotometricInterpretation).startsWith('PALETTE')

const by =
  (name: string, keyword: string): Label =>
  ({ header }) =>
    `${name} ${textOf(header[keyword]) || 'not stated'}`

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

/** These may change from slice to slice within a volume, so they count only where positions repeat. */
const REASONS_TO_REPEAT = [
  by('stack', 'StackID'),
  by('type', 'ImageType'),
  by('kernel', 'ConvolutionKernel'),
  by('thickness', 'SliceThickness'),
  by('echo', 'EchoNumbers'),
  by('time point', 'TemporalPositionIndex'),
  by('time point', 'TemporalPositionIdentifier'),
  by('cardiac phase', 'NominalPercentageOfCardiacPhase'),
  by('trigger time', 'TriggerTime'),
  by('acquisition', 'AcquisitionNumber'),
  by('frame time', 'FrameReferenceTime'),
  by('time', 'AcquisitionTime'),
]

function divide(part: Part, label: Label): Part[] {
  const groups = [...groupBy(part.frames, label)]
  return groups.length === 1 ? [part] : groups.map(([name, frames]) => ({ frames, labels: [...part.labels, name] }))
}

/** Frames in order of depth, in runs that are broken wherever `breaks` holds for the gap. */
function runs(frames: readonly Frame[], breaks: (gap: number, usual: number) => boolean): Frame[][] {
  const depthOf = ({ position }: Frame) => dot(position, frames[0].axes[2])
  const sorted = [...frames].sort((a, b) => depthOf(a) - depthOf(b))
  const gaps = gapsOf(sorted.map(depthOf))
  const usual = usualGap(gaps)
  const found = [[sorted[0]]]
  gaps.forEach((gap, i) => (breaks(gap, usual) ? found.push([sorted[i + 1]]) : found.at(-1)?.push(sorted[i + 1])))
  return found
}

const momentOf = ({ header }: Frame) =>
  textOf(header.AcquisitionDateTime) || textOf(header.AcquisitionDate) + textOf(header.AcquisitionTime)

const inOrderOfMaking = (a: Frame, b: Frame) =>
  momentOf(a).localeCompare(momentOf(b)) ||
  (numberOf(a.header.InstanceNumber) ?? 0) - (numberOf(b.header.InstanceNumber) ?? 0) ||
  a.index - b.index

function separateRepeats(part: Part): Part[] {
  const places = runs(part.frames, (gap) => gap > 0.02 * part.frames[0].pixel[0])
  const [, most] = extremes(places.map((place) => place.length))
  if (most === 1) return [part]
  const repeated = places.filter((place) => place.length > 1)
  for (const reason of REASONS_TO_REPEAT) {
    const parts = divide(part, reason)
    const explains = repeated.some((place) => groupBy(place, reason).size > 1)
    // Table positions that share only their boundary slice are one volume.
    const abut = repeated.length < parts.length && parts.every(({ frames }) => frames.length > 2)
    if (explains && parts.length <= most && !abut) return parts.flatMap(separateRepeats)
  }
  const pass = new Map(places.flatMap((place) => place.sort(inOrderOfMaking).map((frame, i) => [frame, i + 1])))
  return divide(part, (frame) => `pass ${pass.get(frame)}`)
}

/** Interpolating across such a distance would invent most of the volume. */
function separateRanges(part: Part): Part[] {
  const ranges = runs(part.frames, (gap, usual) => gap > 100 && gap > 20 * usual)
  return ranges.length === 1
    ? [part]
    : ranges.map((frames, i) => ({ frames, labels: [...part.labels, `range ${i + 1}`] }))
}

/** Splits one series into volumes: parallel slices of one size, energy and unit, with no position twice. */
export function splitSeries(frames: readonly Frame[]): Part[] {
  const whole: Part[] = [{ frames: [...frames].sort(inOrderOfMaking), labels: [] }]
  return essentials()
    .reduce((parts, label) => parts.flatMap((part) => divide(part, label)), whole)
    .flatMap(separateRepeats)
    .flatMap(separateRanges)
}
