import { radians, range, sum } from '../../base/numbers'

/** The ring pairs whose difference lies from `least` to `most`, as `planes` sinograms centred on the scanner. */
export interface Segment {
  readonly least: number
  readonly most: number
  readonly planes: number
}

/** A cylindrical scanner, and how its lines of response are binned. Lengths are millimetres. See `docs/formats/pet.md`. */
export interface Scanner {
  readonly name: string
  readonly rings: number
  /** Positions in a ring, gaps included. */
  readonly crystals: number
  /** To the mean depth of interaction. */
  readonly radius: number
  readonly ringSpacing: number
  /** Degrees, before mashing. */
  readonly viewOffset: number
  readonly views: number
  readonly bins: number
  /** Given where the bins are arc-corrected. */
  readonly binSize?: number
  /** By rising ring difference. */
  readonly segments: readonly Segment[]
}

export const planeCount = ({ segments }: Pick<Scanner, 'segments'>): number => sum(segments.map(({ planes }) => planes))

/** A sinogram in memory is indexed view, bin, plane, with the segments' planes one after another. */
export const binCount = (scanner: Scanner): number => scanner.views * scanner.bins * planeCount(scanner)

export function firstPlanes({ segments }: Pick<Scanner, 'segments'>): number[] {
  let next = 0
  return segments.map(({ planes }) => (next += planes) - planes)
}

/** Images are solved on slices half a ring apart, from the first ring to the last. */
export const sliceCount = ({ rings }: Scanner): number => 2 * rings - 1

/** Slices from one of a segment's planes to the next. */
export const planeStep = ({ least, most }: Segment): number => (least === most ? 2 : 1)

export const meanDifference = ({ least, most }: Segment): number => (least + most) / 2

/** How many of the scanner's own views are summed in each of the sinogram's. */
export const mashing = ({ crystals, views }: Scanner): number =>
  crystals % (2 * views) === 0 ? crystals / 2 / views : 1

/** In radians. A mashed view lies in the middle of those that it sums. */
export const viewAngle = (scanner: Scanner, view: number): number =>
  radians(scanner.viewOffset) + (Math.PI * (mashing(scanner) - 1)) / scanner.crystals + (Math.PI * view) / scanner.views

/** The signed distance from the axis of a bin, or of an edge at a half index. */
export function binOffset({ bins, binSize, radius, crystals }: Scanner, bin: number): number {
  const fromAxis = bin - (bins >> 1)
  return binSize ? fromAxis * binSize : radius * Math.sin((Math.PI * fromAxis) / crystals)
}

export const centralBinSize = ({ binSize, radius, crystals }: Scanner): number =>
  binSize ?? radius * Math.sin(Math.PI / crystals)

/** Within this of the axis, every view sees a point. */
export const fieldRadius = (scanner: Scanner): number =>
  Math.min(binOffset(scanner, scanner.bins - 0.5), 0.95 * scanner.radius)

/** Whether each bin of a plane is one pair of crystal positions. */
export const resolvesCrystals = ({ binSize, crystals, views }: Scanner): boolean => !binSize && crystals === 2 * views

export function crystalsOf({ bins, crystals }: Scanner, view: number, bin: number): [number, number] {
  const fromAxis = bin - (bins >> 1)
  return [(view + (fromAxis >> 1) + crystals) % crystals, (view - ((fromAxis + 1) >> 1) + 1.5 * crystals) % crystals]
}

/** For each plane, the pairs of rings that it sums. The second less the first is the ring difference. */
export function ringPairs({ rings, segments }: Scanner): [number, number][][] {
  return segments.flatMap((segment) =>
    range(segment.planes).map((plane) => {
      const ringSum = rings - 1 + (plane - (segment.planes - 1) / 2) * planeStep(segment)
      return range(segment.most - segment.least + 1)
        .map((index): [number, number] => [
          (ringSum - segment.least - index) / 2,
          (ringSum + segment.least + index) / 2,
        ])
        .filter((pair) => pair.every((ring) => Number.isInteger(ring) && ring >= 0 && ring < rings))
    }),
  )
}

/** For each plane, the Z of its lines' first and second ends. */
export const planeEnds = ({ segments, ringSpacing }: Scanner): [number, number][] =>
  segments.flatMap((segment) =>
    range(segment.planes).map((plane): [number, number] => {
      const [middle, rise] = [(plane - (segment.planes - 1) / 2) * planeStep(segment), meanDifference(segment)]
      return [((middle - rise) * ringSpacing) / 2, ((middle + rise) * ringSpacing) / 2]
    }),
  )

/** The segments of an odd span. The outermost may be narrower than the rest. */
export function segmentsOfSpan(rings: number, span: number, mostDifference: number): Segment[] {
  const half = (span - 1) / 2
  const outer = Math.max(Math.ceil((mostDifference - half) / span), 0)
  return range(2 * outer + 1).map((index) => {
    const middle = (index - outer) * span
    const [least, most] = [Math.max(middle - half, -mostDifference), Math.min(middle + half, mostDifference)]
    const nearest = Math.max(least, -most, 0)
    return { least: least + 0, most, planes: least === most ? rings - nearest : 2 * (rings - nearest) - 1 }
  })
}

export const shapeText = (scanner: Scanner): string =>
  `${scanner.bins} bins x ${scanner.views} views x ${planeCount(scanner)} planes in ${scanner.segments.length} ${scanner.segments.length === 1 ? 'segment' : 'segments'}`
