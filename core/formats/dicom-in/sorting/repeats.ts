import { groupBy } from '../../../base/group-by'
import { extremes } from '../../../base/numbers'
import { byNumber } from '../../files'
import type { Frame } from '../frames'
import { phaseOf } from '../times'
import { textOf } from '../values'
import { inOrderOfMaking } from './order'
import { partOf, type Part } from './part'
import { passesOf } from './passes'
import { overlapOf, placesOf } from './places'

/** Something in the headers that may tell one pass over the patient from another. */
interface Reason {
  readonly name: string
  readonly valueOf: (frame: Frame) => string
  /** A `stated` time or phase always parts images. The others may change within one volume. */
  readonly kind?: 'stated' | 'time'
}

const by = (name: string, keyword: string, kind?: Reason['kind']): Reason => ({
  name,
  valueOf: ({ header }) => textOf(header[keyword]),
  kind,
})

const REASONS: Reason[] = [
  by('stack', 'StackID'),
  by('type', 'ImageType'),
  by('kernel', 'ConvolutionKernel'),
  by('thickness', 'SliceThickness'),
  by('echo', 'EchoNumbers'),
  by('time point', 'TemporalPositionIndex', 'stated'),
  by('time point', 'TemporalPositionIdentifier', 'stated'),
  by('cardiac phase', 'NominalPercentageOfCardiacPhase', 'stated'),
  by('breathing phase', 'NominalPercentageOfRespiratoryPhase', 'stated'),
  by('trigger time', 'TriggerTime', 'time'),
  by('trigger time', 'NominalCardiacTriggerDelayTime', 'time'),
  { name: 'phase', valueOf: ({ header }) => String(phaseOf(header) ?? ''), kind: 'time' },
  by('acquisition', 'AcquisitionNumber', 'time'),
  by('frame time', 'FrameReferenceTime', 'time'),
  by('time', 'AcquisitionTime', 'time'),
  by('time', 'AcquisitionDateTime', 'time'),
  by('date', 'AcquisitionDate', 'time'),
  by('exposure', 'IrradiationEventUID', 'time'),
  by('frame of reference', 'FrameOfReferenceUID'),
  by('description', 'SeriesDescription'),
  by('comment', 'ImageComments'),
]

/** Whether each group is a whole pass, and not a turn of the gantry or a bed position that is part of one. */
function arePasses(groups: Frame[][], stated: boolean): boolean {
  const [fewest, most] = extremes(groups.map((group) => placesOf(group).length))
  const overlap = overlapOf(groups, !stated)
  if (stated && most > 1) return overlap > 1 || fewest > 1
  // Lost files may leave no place that all passes cover.
  return overlap > 1 && (groups.length === overlap || (groups.length < 2 * overlap && 2 * fewest >= most))
}

function byReason(part: Part): Part[] | undefined {
  for (const { name, valueOf, kind } of REASONS) {
    const groups = groupBy(part.frames, valueOf)
    if (groups.size === 1 || !arePasses([...groups.values()], kind === 'stated')) continue
    // The frames come in order of making, which is not that of phases.
    const ordered = kind === 'stated' || /phase|trigger/.test(name) ? [...groups].sort(inRisingOrder) : [...groups]
    return ordered.map(([value, frames]) => partOf(part, frames, `${name} ${value || 'not stated'}`, kind && name))
  }
  return undefined
}

const inRisingOrder = ([a]: [string, Frame[]], [b]: [string, Frame[]]) => Number(a) - Number(b) || byNumber(a, b)

/** Slices that are there twice, as where two table positions meet. The one made next to its neighbour stays. */
function withoutStrays(part: Part): Part[] | undefined {
  const places = placesOf(part.frames)
  const repeated = places.flatMap((place, i) => (place.length > 1 ? [i] : []))
  const areFew = 2 * repeated.length < places.length && repeated.every((at, i) => at + 1 !== repeated[i + 1])
  if (repeated.length === 0 || !areFew) return undefined
  const ranks = new Map(part.frames.map((frame, i) => [frame, i]))
  const strays = repeated.flatMap((at) => {
    const distance = (frame: Frame) => Math.abs(ranks.get(frame)! - ranks.get((places[at - 1] ?? places[1])[0])!)
    return places[at].sort((a, b) => distance(a) - distance(b)).slice(1)
  })
  const kept = part.frames.filter((frame) => !strays.includes(frame))
  return [
    partOf(part, kept, 'pass 1'),
    ...strays.sort(inOrderOfMaking).map((frame, i) => partOf(part, [frame], `repeated slice ${i + 1}`)),
  ]
}

function byOrder(part: Part): Part[] | undefined {
  const found = passesOf([...part.frames].sort(inOrderOfMaking))
  if (!found) return undefined
  const { passes, unsorted = [], note } = found
  const noted = { ...part, notes: [...part.notes, ...(note ? [note] : [])] }
  const lost = {
    ...part,
    notes: [...part.notes, 'An image at this position is missing, so the pass of this one is not known.'],
  }
  return [
    ...passes.map((frames, i) => partOf(noted, frames, `pass ${i + 1}`, 'pass')),
    ...unsorted.map((frames, i) => partOf(lost, frames, `unsorted ${i + 1}`)),
  ]
}

/** Parts passes, phases and time points, whether their slices coincide or interleave. Takes frames in order of making. */
export function separateRepeats(part: Part): Part[] {
  if (part.frames.length === 1) return [part]
  return (byReason(part) ?? withoutStrays(part) ?? byOrder(part))?.flatMap(separateRepeats) ?? [part]
}
