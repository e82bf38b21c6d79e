import { mashing, planeCount, ringPairs, type Scanner } from '../../geometry/pet/scanner'
import { planesOnto } from './sinogram'

/**
 * Twice the bin of the line between two crystals, plus 1 where the second of them is that line's first end; or -1 where
 * the sinogram has no such line. `seed` is any whole number that differs from one event to the next.
 */
export type BinFinder = (ring1: number, crystal1: number, ring2: number, crystal2: number, seed: number) => number

/** The same for a line across the plane, indexed view, bin. */
type LineFinder = (crystal1: number, crystal2: number, seed: number) => number

/** The inverse of `crystalsOf`, where each bin is a whole number of crystal pairs. */
function wholeLines(scanner: Scanner): LineFinder {
  const { crystals, bins } = scanner
  const [half, middle, mashed] = [crystals >> 1, bins >> 1, mashing(scanner)]
  return (crystal1, crystal2) => {
    const fromAxis = crystal1 - crystal2 + (crystal1 < crystal2 ? half : -half)
    let view = crystal1 - (fromAxis >> 1)
    view += view < 0 ? crystals : view >= crystals ? -crystals : 0
    // Arithmetic, since a branch on which end comes first cannot be predicted.
    const swapped = (half - 1 - view) >>> 31
    const bin = middle + fromAxis * (1 - 2 * swapped)
    return bin < 0 || bin >= bins ? -1 : 2 * ((((view - swapped * half) / mashed) | 0) * bins + bin) + swapped
  }
}

/** Evenly from -0.5 to 0.5 as the seed counts up, for an irrational step. */
const jitter = (seed: number, step: number) => seed * step - Math.floor(seed * step) - 0.5

/**
 * Where bins cut across the crystal pairs, each event is placed somewhere within its pair's width. Taking the nearest
 * bin would give some bins two pairs and others none, and so draw rings in the image.
 */
function sharedLines(scanner: Scanner): LineFinder {
  const { crystals, views, bins, binSize, radius } = scanner
  const [half, middle, firstView] = [crystals / 2, bins >> 1, (mashing(scanner) - 1) / 2]
  return (crystal1, crystal2, seed) => {
    if (crystal1 === crystal2) return -1
    const fromAxis = crystal1 - crystal2 + (crystal1 < crystal2 ? half : -half)
    const angle = crystal1 - fromAxis / 2 - firstView + jitter(seed, 0.7548776662466927)
    const view = (Math.round((angle * views) / half) + 2 * views) % (2 * views)
    const swapped = view < views ? 0 : 1
    const place = (fromAxis + jitter(seed, 0.5698402909980532)) * (1 - 2 * swapped)
    const bin = middle + Math.round(binSize ? (radius * Math.sin((Math.PI * place) / crystals)) / binSize : place)
    return bin < 0 || bin >= bins ? -1 : 2 * ((view - swapped * views) * bins + bin) + swapped
  }
}

/** For the lines that `scanner` has, on the bins of `onto`. The rings and crystals must exist. */
export function binFinder(scanner: Scanner, onto: Scanner): BinFinder {
  const { rings, crystals, views, binSize } = scanner
  const lineOf = !binSize && crystals % (2 * views) === 0 ? wholeLines(scanner) : sharedLines(scanner)
  const planes = scanner.segments.flatMap((segment) => [...planesOnto(segment, onto)])
  // Indexed first ring, second ring, and whether they are swapped.
  const planeOf = new Int32Array(2 * rings * rings).fill(-1)
  for (const [plane, pairs] of ringPairs(scanner).entries()) {
    for (const [first, second] of pairs)
      planeOf[2 * (first * rings + second)] = planeOf[2 * (second * rings + first) + 1] = planes[plane]
  }
  const width = planeCount(onto)
  return (ring1, crystal1, ring2, crystal2, seed) => {
    const line = lineOf(crystal1, crystal2, seed)
    const plane = line < 0 ? -1 : planeOf[2 * (ring1 * rings + ring2) + (line & 1)]
    return plane < 0 ? -1 : 2 * ((line >> 1) * width + plane) + (line & 1)
  }
}
