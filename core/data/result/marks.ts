import { positionOf, type Placement } from '../../geometry/grid'
import { dot, type Vec3 } from '../../geometry/vector'
import { isLossy, type Marks, type Origin } from './origin'
import { suvEditsText } from './suv-basis'

/** Something that a reader must know before trusting an image, wherever it is shown or sent. */
export interface Mark {
  readonly kind: 'simulated' | 'lossy' | 'pixel-size' | 'slice-spacing' | 'interpolated' | 'resampled' | 'suv-edited'
  /** A few words, for a corner or a list. */
  readonly label: string
  readonly sentence: string
}

/** Between two neighbouring slices of the scanner's, in mm along their normal. */
export interface Gap {
  readonly normal: Vec3
  readonly from: number
  readonly to: number
}

/** A plane through a point, and the thickness that is shown of it. */
export interface Cut {
  readonly normal: Vec3
  readonly point: Vec3
  readonly thickness?: number
}

/** The least cosine between the normals of planes that count as parallel. */
const PARALLEL = 0.9999

const MARKS = {
  simulated: ['Simulated', 'Simulated data, not a measurement.'],
  lossy: ['Lossy compression', 'The images were compressed with loss.'],
  'pixel-size': ['Pixel size unknown', 'The pixel size is unknown, so lengths are pixels and not millimetres.'],
  'slice-spacing': ['Slice spacing unknown', 'The slice spacing is unknown, so lengths across slices are not real.'],
  interpolated: ['Some slices interpolated', 'Some slices are interpolated between the scanner’s.'],
  resampled: ['Resampled', 'The scanner’s slices are tilted or shifted, and were resampled onto a rectangular grid.'],
} as const

export const mark = (kind: keyof typeof MARKS): Mark => ({ kind, label: MARKS[kind][0], sentence: MARKS[kind][1] })

const INTERPOLATED_SLICE: Mark = {
  kind: 'interpolated',
  label: 'Interpolated slice',
  sentence: 'Interpolated slice: the scanner gave no image at this position.',
}

const SUV_EDITED = 'SUV inputs edited'

/** Marks as a file's comments hold them. They are ASCII, which every file can hold. */
export const marksText = (marks: readonly Mark[]): string =>
  marks.map(({ sentence }) => sentence.replaceAll('’', "'")).join(' ')

/** Whether such a text holds a mark: as its sentence, or as its label where the file was made anonymous. */
export const textHasMark = (text: string, kind: keyof typeof MARKS): boolean =>
  [mark(kind), ...(kind === 'interpolated' ? [INTERPOLATED_SLICE] : [])].some(
    (one) => text.includes(marksText([one])) || text.includes(`${one.label}.`),
  )

/** That sentence comes last. */
export const suvEditsIn = (text: string): string | undefined => /SUV inputs (were )?edited.*/.exec(text)?.[0]

/** Those of the whole volume. */
export function marksOf(origin: Partial<Origin> = {}): Mark[] {
  const { simulated, marks = {}, suv } = origin
  const edits = [marks.suvEdits, suv && suvEditsText(suv)].filter(Boolean).join(' ')
  return [
    ...(simulated ? [mark('simulated')] : []),
    ...(marks.lossy || isLossy({ attributes: {}, ...origin }) ? [mark('lossy')] : []),
    ...(marks.pixelSizeUnknown ? [mark('pixel-size')] : []),
    ...(marks.sliceSpacingUnknown ? [mark('slice-spacing')] : []),
    ...(marks.interpolatedSlices?.length ? [mark('interpolated')] : []),
    ...(marks.shifted ? [mark('resampled')] : []),
    ...(edits ? [{ kind: 'suv-edited', label: SUV_EDITED, sentence: edits } as const] : []),
  ]
}

/** Each run of a volume's interpolated planes, out to the scanner's slices on either side. */
export function gapsIn(volume: Placement, { interpolatedSlices: planes = [] }: Marks = {}): Gap[] {
  const normal = volume.axes[2]
  const depthOf = (z: number) => dot(positionOf(volume, [0, 0, z]), normal)
  const lasts = planes.filter((z, i) => planes[i + 1] !== z + 1)
  return planes
    .filter((z, i) => planes[i - 1] !== z - 1)
    .map((first, run) => ({ normal, from: depthOf(first - 1), to: depthOf(lasts[run] + 1) }))
}

export function reachesGap(gaps: readonly Gap[], { normal, point, thickness = 0 }: Cut): boolean {
  return gaps.some(({ normal: along, from, to }) => {
    const [depth, reach] = [dot(point, along), thickness / 2 - 1e-4 * (to - from)]
    return Math.abs(dot(along, normal)) < PARALLEL || (depth + reach > from && depth - reach < to)
  })
}

export const hasMark = (marks: readonly Mark[] | undefined, kind: Mark['kind']): boolean =>
  marks?.some((one) => one.kind === kind) ?? false

export type LengthUnit = 'mm' | 'px'

export const lengthUnit = (marks?: readonly Mark[]): LengthUnit => (hasMark(marks, 'pixel-size') ? 'px' : 'mm')

/** Those of one slice. A cut that is not parallel to the scanner's slices crosses every gap. */
export function marksAt(marks: readonly Mark[], gaps: readonly Gap[] = [], cut: Cut): readonly Mark[] {
  if (gaps.length === 0) return marks
  const isOwnSlice = !cut.thickness && Math.abs(dot(gaps[0].normal, cut.normal)) >= PARALLEL
  const own = (one: Mark) => (reachesGap(gaps, cut) ? [isOwnSlice ? INTERPOLATED_SLICE : one] : [])
  return marks.flatMap((one) => (one.kind === 'interpolated' ? own(one) : [one]))
}
