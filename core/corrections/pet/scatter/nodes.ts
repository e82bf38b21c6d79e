import { clamp, range } from '../../../base/numbers'
import { binOffset, fieldRadius, planeCount, planeEnds, viewAngle, type Scanner } from '../../../geometry/pet/scanner'

/** Nodes around a ring. Node a is at X = R sin(2πa / AROUND), Y = -R cos(2πa / AROUND). */
export const AROUND = 48

/** Rings of nodes are at most this many radii apart, unless that needs too many of them. */
const RING_GAP = 0.2
const MAX_RINGS = 12

/** The few detectors between which scatter is simulated. Values on them are indexed first node, second node, pair of rings. */
export interface Nodes {
  readonly radius: number
  /** Each ring's Z, evenly spaced. */
  readonly heights: readonly number[]
  /** The pairs of rings that are needed. With each pair goes its reverse. */
  readonly pairs: readonly (readonly [number, number])[]
  /** Nodes fewer steps apart than this, around the ring, are not needed. */
  readonly nearest: number
}

/** The angle at the axis from a line's end to that of the parallel diameter. */
function endAngle(scanner: Scanner, bin: number): number {
  const limit = fieldRadius(scanner)
  return Math.asin(clamp(binOffset(scanner, bin), -limit, limit) / scanner.radius)
}

/** Nodes on rings at `heights`, for the lines of a scanner that end in the given pairs of them. */
export function nodesAt(scanner: Scanner, heights: readonly number[], used: readonly (readonly number[])[]): Nodes {
  const keys = new Set(used.flatMap(([i, j]) => [i * heights.length + j, j * heights.length + i]))
  const widest = Math.asin(fieldRadius(scanner) / scanner.radius)
  return {
    radius: scanner.radius,
    heights,
    pairs: [...keys].map((key) => [Math.floor(key / heights.length), key % heights.length]),
    nearest: Math.max(Math.floor(AROUND * (0.5 - widest / Math.PI)) - 3, 1),
  }
}

export const pairIndex = ({ pairs }: Nodes, first: number, second: number): number =>
  pairs.findIndex(([i, j]) => i === first && j === second)

/** For each plane, the four pairs of rings about its ends, with their weights. */
function cornersOf(scanner: Scanner, heights: readonly number[]) {
  const about = (z: number) => {
    const place = (z - heights[0]) / (heights[1] - heights[0])
    const below = clamp(Math.floor(place), 0, heights.length - 2)
    return [below, below + 1].map((ring) => ({ ring, weight: ring === below ? below + 1 - place : place - below }))
  }
  return planeEnds(scanner).flatMap(([first, second]) =>
    about(first).flatMap((a) => about(second).map((b) => ({ pair: [a.ring, b.ring], weight: a.weight * b.weight }))),
  )
}

/** Nodes from one end of the rings to the other, for the lines of some binnings of one scanner. */
export function nodesFor(scanner: Scanner, ...others: Scanner[]): Nodes {
  const length = Math.max(scanner.rings - 1, 1) * scanner.ringSpacing
  const gaps = Math.min(Math.ceil(length / (RING_GAP * scanner.radius)), MAX_RINGS - 1)
  const heights = range(gaps + 1).map((ring) => length * (ring / gaps - 0.5))
  const used = [scanner, ...others].flatMap((binning) => cornersOf(binning, heights).map(({ pair }) => pair))
  return nodesAt(scanner, heights, used)
}

/** Catmull and Rom's weights of the four nodes about an angle. It returns the first of those nodes. */
function cubicAbout(angle: number, weights: Float64Array): number {
  const place = (AROUND * angle) / (2 * Math.PI)
  const t = place - Math.floor(place)
  weights[0] = t * (t * (1 - t / 2) - 0.5)
  weights[1] = 1 + t * t * (1.5 * t - 2.5)
  weights[2] = t * (0.5 + t * (2 - 1.5 * t))
  weights[3] = (t * t * (t - 1)) / 2
  return ((Math.floor(place) - 1) % AROUND) + AROUND
}

/** Interpolates around the ring to each line's two ends. `visit` gets the values of a pair of nodes, none below 0. */
export function aroundRing(
  scanner: Scanner,
  values: Float32Array,
  visit: (line: number, values: Float64Array) => void,
) {
  const width = values.length / AROUND ** 2
  const [found, firstWeights, secondWeights] = [width, 4, 4].map((length) => new Float64Array(length))
  const ends = range(scanner.bins).map((bin) => endAngle(scanner, bin))
  for (let view = 0, line = 0; view < scanner.views; view++) {
    const angle = viewAngle(scanner, view)
    for (const end of ends) {
      const first = cubicAbout(angle + end, firstWeights)
      const second = cubicAbout(angle - end + Math.PI, secondWeights)
      found.fill(0)
      for (let corner = 0; corner < 16; corner++) {
        const weight = firstWeights[corner >> 2] * secondWeights[corner & 3]
        const from = (((first + (corner >> 2)) % AROUND) * AROUND + ((second + (corner & 3)) % AROUND)) * width
        for (let at = 0; at < width; at++) found[at] += weight * values[from + at]
      }
      for (let at = 0; at < width; at++) if (found[at] < 0) found[at] = 0
      visit(line++, found)
    }
  }
}

/** Values on the nodes as a sinogram, times each bin's efficiency, and a scale by the Z at which a plane crosses the axis. */
export function onBins(
  scanner: Scanner,
  nodes: Nodes,
  values: Float32Array,
  efficiency?: Float32Array,
  scaleAt: (z: number) => number = () => 1,
): Float32Array {
  const planes = planeCount(scanner)
  const corners = cornersOf(scanner, nodes.heights)
  const scales = planeEnds(scanner).map(([first, second]) => scaleAt((first + second) / 2))
  const pairs = Int32Array.from(corners, ({ pair }) => pairIndex(nodes, pair[0], pair[1]))
  const weights = Float64Array.from(corners, ({ weight }, at) => weight * scales[at >> 2])
  const sinogram = new Float32Array(scanner.views * scanner.bins * planes)
  aroundRing(scanner, values, (line, found) => {
    for (let at = line * planes, k = 0; k < pairs.length; k += 4, at++) {
      const value =
        weights[k] * found[pairs[k]] +
        weights[k + 1] * found[pairs[k + 1]] +
        weights[k + 2] * found[pairs[k + 2]] +
        weights[k + 3] * found[pairs[k + 3]]
      sinogram[at] = efficiency ? value * efficiency[at] : value
    }
  })
  return sinogram
}
