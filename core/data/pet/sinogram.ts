import { InputError } from '../../base/errors'
import { range } from '../../base/numbers'
import {
  binCount,
  firstPlanes,
  planeStep,
  segmentsOfSpan,
  shapeText,
  type Scanner,
  type Segment,
} from '../../geometry/pet/scanner'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'
import type { Acquisition } from './acquisition'
import type { EventList } from './events'

/** Values on the bins of `onto`, which is the sinogram's own scanner or one with a wider span. */
export type Reader = (onto: Scanner) => Float32Array

/** Likewise for one time bin. They count from 0 by rising time, whatever the file's order. */
export type TimeBinReader = (onto: Scanner, timeBin: number) => Float32Array

/** The positions between a scanner's blocks, which hold no crystal. */
export interface Gaps {
  /** Every so many positions in a ring, from position 0. */
  readonly gapEvery?: number
  /** The last of every so many rings. */
  readonly gapRingEvery?: number
}

/** A sinogram whose header has been read, and whose data are read on demand. */
export interface Sinogram {
  readonly name: string
  readonly scanner: Scanner
  readonly acquisition: Acquisition
  readonly warnings: readonly string[]
  /** Why there is nothing to read, as beside a template. */
  readonly unreadable?: string
  readonly listMode?: boolean
  /** A scanner's own counts, in which a plane has more the more ring pairs it sums. */
  readonly raw?: Gaps
  /** Summed over any time bins. */
  readonly read: Reader
  /** As far as the scan file, the header and the known scanner give it. Absent where the data have no timing. */
  readonly timing?: Partial<TimeOfFlight>
  /** For a sinogram with time bins. */
  readonly timeBin?: TimeBinReader
  /** For list mode. */
  readonly events?: EventList
  /** For list mode with a clock: the part between two moments, in seconds from the first tag, with its own frame. */
  readonly within?: (start: number, end: number) => Sinogram
  /** For a sinogram with several time frames, each of them. Its other members are those of the first. */
  readonly frames?: readonly Sinogram[]
  /** For a normalisation: the sums of 1 / value, with 0 for a value that is not above 0. */
  readonly inverse?: Reader
  readonly delayeds?: Reader
}

/** Three float32 sinograms of this size and the images fill the 4 GiB of the CPU solver. */
export const MAX_HELD_BINS = 200e6

const WIDER_SPANS = [11, 21]

/** The binning to reconstruct on. A span of 1 is widened where it would not fit in memory, or if that is asked for. */
export function heldScanner({ name, scanner }: Pick<Sinogram, 'name' | 'scanner'>, widen = false): Scanner {
  const { rings, segments } = scanner
  const most = Math.max(-segments[0].least, segments.at(-1)!.most)
  const spanOne = segments.every(
    (segment) => segment.least === segment.most && segment.planes === rings - Math.abs(segment.least),
  )
  const wider = spanOne ? WIDER_SPANS.map((span) => ({ ...scanner, segments: segmentsOfSpan(rings, span, most) })) : []
  const held = [...(widen && spanOne ? [] : [scanner]), ...wider].find(
    (candidate) => binCount(candidate) <= MAX_HELD_BINS,
  )
  if (held) return held
  throw new InputError(
    `${name} has ${shapeText(scanner)}, which is more than the ${MAX_HELD_BINS / 1e6} million bins that Sinoptic holds. Mash its views or widen its span.`,
  )
}

/** The plane of `onto` that holds each of a segment's planes. */
export function planesOnto(segment: Segment, onto: Scanner): Int32Array {
  const index = onto.segments.findIndex(({ least, most }) => least <= segment.least && segment.most <= most)
  const holder = onto.segments[index]
  const middle = firstPlanes(onto)[index] + (holder.planes - 1) / 2
  const stride = planeStep(segment) / planeStep(holder)
  return Int32Array.from(range(segment.planes), (plane) => middle + (plane - (segment.planes - 1) / 2) * stride)
}

const ringText = ({ rings, crystals, binSize, segments }: Scanner) =>
  `${rings} rings of ${crystals} crystals, ${binSize ? 'arc-corrected' : 'not arc-corrected'}, ring differences ${segments
    .map(({ least, most }) => (least === most ? least : `${least} to ${most}`))
    .join(', ')}`

/** `other` must be binned as `first` is, or as it is held. */
export function checkSameBins(first: Sinogram, other: Sinogram, held = first.scanner): void {
  const layout = (scanner: Scanner) =>
    `${shapeText(scanner)} ${ringText(scanner)} ${scanner.segments.map(({ planes }) => planes)}`
  if ([first.scanner, held].map(layout).includes(layout(other.scanner))) return
  const describe =
    shapeText(first.scanner) === shapeText(other.scanner)
      ? (scanner: Scanner) => `${shapeText(scanner)} (${ringText(scanner)})`
      : shapeText
  throw new InputError(
    `The sinograms do not match: ${first.name} has ${describe(first.scanner)}, but ${other.name} has ${describe(other.scanner)}. Use files made for the same scan.`,
  )
}
