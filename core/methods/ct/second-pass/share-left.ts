import { clamp, median, spread, sum } from '../../../base/numbers'
import type { Vec3 } from '../../../geometry/vector'

// How much of a hardening term T an image x still lacks: the a for which x + a T is flattest where it should be flat.
// The idea is that of Kyriakou, Meyer, Prell and Kachelrieß (2010). Slopes are compared, and not values, so the streaks
// between bones count for more than the brightness beside bone, which the brain's cortex has as well.

export interface Estimate {
  readonly share: number
  /** One standard error. */
  readonly error: number
}

/** A range of HU that should be flat, and the largest error that no number of slices averages away there. */
const MEDIA = [
  // Anatomy follows the skull, and so does the term.
  { low: -30, high: 90, bias: 0.25 },
  // Air has no anatomy, but it has streaks of other causes.
  { low: -1022, high: -960, bias: 0.1 },
]

const MIN_BIAS = 0.1

/** Voxels between any other medium and a place that is judged. */
const MARGIN = 2
/** Voxels along the side of a patch. The errors within one are taken to go together, through all slices. */
const PATCH = 8
const MIN_PATCHES = 12
/** An estimate less sure than this says nothing of a share that lies between 0 and 1. */
const USELESS = 0.5
/** The spectrum is a guess, so a little more than the whole term may be needed. */
const MAX_SHARE = 1.2

/** The sum over the square of this reach about each voxel. What lies beyond the picture counts as 0. */
function boxSums(values: Float32Array, width: number, height: number, reach: number): Float32Array {
  const [rows, sums] = [new Float32Array(values.length), new Float32Array(values.length)]
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at++)
      for (let k = Math.max(-reach, -x); k <= reach && x + k < width; k++) rows[at] += values[at + k]
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at++)
      for (let k = Math.max(-reach, -y); k <= reach && y + k < height; k++) sums[at] += rows[at + k * width]
  return sums
}

/** For each patch of one slice, the sums whose ratio is the share: −Σ w ∇x·∇T and Σ w |∇T|². */
function patchSums(hu: Float32Array, term: Float32Array, [width, height]: Vec3, { low, high }: (typeof MEDIA)[number]) {
  const inside = boxSums(
    hu.map((value) => Number(value > low && value < high)),
    width,
    height,
    MARGIN,
  )
  const [judged, rough] = [new Float32Array(hu.length), new Float32Array(hu.length)]
  const slopes = (values: Float32Array, at: number) => [
    values[at + 1] - values[at - 1],
    values[at + width] - values[at - width],
  ]
  const places: number[] = []
  for (let at = 0; at < hu.length; at++) {
    // Air that the scanner has set to one value shows nothing.
    if (inside[at] < (2 * MARGIN + 1) ** 2 || (hu[at + 1] === hu[at - 1] && hu[at + width] === hu[at - width])) continue
    const [[imageX, imageY], [termX, termY]] = [slopes(hu, at), slopes(term, at)]
    // Half of the term favours neither answer.
    rough[at] = (imageX + termX / 2) ** 2 + (imageY + termY / 2) ** 2
    judged[at] = 1
    places.push(at)
  }
  const [roughness, counts] = [rough, judged].map((values) => boxSums(values, width, height, 2))
  const usual = median(spread(places.length, 997).map((index) => roughness[places[index]] / counts[places[index]]))
  const across = Math.ceil(width / PATCH)
  const [products, squares] = [0, 1].map(() => new Float64Array(across * Math.ceil(height / PATCH)))
  for (const at of places) {
    const [[imageX, imageY], [termX, termY]] = [slopes(hu, at), slopes(term, at)]
    const weight = 1 / (roughness[at] / counts[at] + usual / 2)
    const patch = Math.floor(at / width / PATCH) * across + Math.floor((at % width) / PATCH)
    products[patch] -= weight * (imageX * termX + imageY * termY)
    squares[patch] += weight * (termX * termX + termY * termY)
  }
  return { products, squares }
}

function estimateIn(slices: readonly ReturnType<typeof patchSums>[], bias: number): Estimate | undefined {
  const overSlices = (key: 'products' | 'squares') =>
    slices[0][key].map((_, patch) => sum(slices.map((slice) => slice[key][patch])))
  const [products, squares] = [overSlices('products'), overSlices('squares')]
  if (squares.filter((square) => square > 0).length < MIN_PATCHES) return undefined
  const share = sum(products) / sum(squares)
  // Both the patches and the slices must agree on it.
  const betweenPatches = Math.hypot(...products.map((product, patch) => product - share * squares[patch]))
  const betweenSlices = Math.hypot(...slices.map((slice) => sum(slice.products) - share * sum(slice.squares)))
  const scatter = Math.max(betweenPatches, betweenSlices) / sum(squares)
  // What scatters the patches also biases them, so a plain phantom is believed more than a brain.
  const error = Math.hypot(scatter, clamp(5 * scatter, MIN_BIAS, bias))
  return error < USELESS ? { share, error } : undefined
}

/** From slices in HU and their terms, each of `size`. Nothing, if they hold too little bone to tell. */
export function estimateShare(
  slices: readonly { hu: Float32Array; term: Float32Array }[],
  size: Vec3,
): Estimate | undefined {
  if (slices.length === 0) return undefined
  const found = MEDIA.flatMap(
    (medium) =>
      estimateIn(
        slices.map(({ hu, term }) => patchSums(hu, term, size, medium)),
        medium.bias,
      ) ?? [],
  )
  if (found.length === 0) return undefined
  const precision = sum(found.map(({ error }) => error ** -2))
  const share = sum(found.map((one) => one.share / one.error ** 2)) / precision
  // Where the two lie more than two errors apart, one of them is misled.
  const disagreement = sum(found.map((one) => ((one.share - share) / one.error) ** 2))
  return { share, error: Math.sqrt(Math.max(disagreement / 2 ** 2, 1) / precision) }
}

/** The share to apply: 0 unless the estimate stands two errors clear of it, and less than it where it is unsure. */
export const cautiousShare = ({ share, error }: Estimate): number =>
  share > 2 * error ? clamp(share - (2 * error ** 2) / share, 0, MAX_SHARE) : 0
