import { clamp, extremes, radians, sum } from '../../../base/numbers'
import { FWHM_PER_SIGMA } from '../../../base/numerics/normal'
import { gaussian, seededRandom, type Random } from '../../../base/random'
import { crystalsOf, ringPairs, type Scanner } from '../../../geometry/pet/scanner'
import { MM_PER_PS } from '../../../geometry/pet/time-of-flight'
import { add, dot, norm, scale, subtract, unit, type Vec3 } from '../../../geometry/vector'
import type { Acquisition } from '../../pet/acquisition'
import { binFinder } from '../../pet/crystal-bins'
import { chord, valueAt, type Ellipsoid } from '../ellipsoid'
import { poisson } from '../noise'
import { trackPairs, type Detector, type Pair, type Patient } from './photon-pairs'
import { simulatePet } from './simulate'

/** The scanner has a span of 1, and a bin for each pair of crystals. */
export interface EventSimulation extends Patient {
  readonly scanner: Scanner
  readonly acquisition: Acquisition & Required<Pick<Acquisition, 'duration' | 'halfLife'>> & Omit<Detector, 'scanner'>
  /** In ps. */
  readonly timeOfFlight: { readonly resolution: number; readonly window: number }
  /** As a multiple of the true counts. */
  readonly randoms: number
  readonly unevenness: number
  readonly seed?: number
}

export const EVENT_COLUMNS = ['ring1', 'crystal1', 'ring2', 'crystal2', 'tof', 'delayed', 'time'] as const

/** Scatter is smooth, so the pairs of this many decays are each drawn many times, moved by a few crystals. */
const TRACKED_DECAYS = 2e6
const MOVED_CRYSTALS = 4

type Add = (pair: Pair, delayed?: number) => void

function endOf({ radius, crystals, rings, ringSpacing, viewOffset }: Scanner, ring: number, crystal: number): Vec3 {
  const angle = radians(viewOffset + (360 * crystal) / crystals)
  return [radius * Math.sin(angle), -radius * Math.cos(angle), ((rings - 1) / 2 - ring) * ringSpacing]
}

/** Draws where a decay lay on the line between two ends, in mm from its middle towards the first. */
function placeDrawer(activity: readonly Ellipsoid[], first: Vec3, second: Vec3, random: Random): () => number {
  const ray = { origin: scale(add(first, second), 0.5), direction: unit(subtract(first, second)) }
  const [[x, y, z], [u, v, w]] = [ray.origin, ray.direction]
  const crossed = activity.filter((shape) => chord(shape, ray) > 0)
  const { centre, radii } = activity[0]
  const middle = dot(subtract(centre, ray.origin), ray.direction)
  const [reach, hottest] = [
    Math.max(radii[0], radii[1]) / norm([u, v, 0]),
    sum(crossed.map(({ value }) => Math.max(value, 0))),
  ]
  return () => {
    // A line that only grazes the body would take for ever.
    for (let tries = 0; tries < 200 && hottest > 0; tries++) {
      const place = middle + reach * (2 * random() - 1)
      if (random() * hottest < valueAt(crossed, x + place * u, y + place * v, z + place * w)) return place
    }
    return middle
  }
}

function addTrues({ scanner, activity }: EventSimulation, counts: Float32Array, random: Random, addRow: Add): void {
  const rings = ringPairs(scanner).map(([pair]) => pair)
  for (let line = 0, at = 0; at < counts.length; line++) {
    const [crystal1, crystal2] = crystalsOf(scanner, Math.floor(line / scanner.bins), line % scanner.bins)
    for (const [ring1, ring2] of rings) {
      let left = counts[at++]
      if (left === 0) continue
      const place = placeDrawer(activity, endOf(scanner, ring1, crystal1), endOf(scanner, ring2, crystal2), random)
      for (; left > 0; left--) addRow([ring1, crystal1, ring2, crystal2, place() / MM_PER_PS])
    }
  }
}

/** Shuffles the rows, and gives each a whole second by the law of decay. */
function inOrderOfTime(rows: Int16Array, { duration, halfLife }: EventSimulation['acquisition'], random: Random) {
  const [width, rate] = [EVENT_COLUMNS.length, Math.LN2 / halfLife]
  const [count, decayed] = [rows.length / width, -Math.expm1(-rate * duration)]
  for (let row = 0; row < count; row++) {
    const other = row + Math.floor(random() * (count - row))
    for (let column = 0; column < width - 1; column++) {
      const kept = rows[row * width + column]
      rows[row * width + column] = rows[other * width + column]
      rows[other * width + column] = kept
    }
    rows[(row + 1) * width - 1] = -Math.log1p((-decayed * row) / count) / rate
  }
  return rows
}

/** Rows of `EVENT_COLUMNS`. Trues follow exact line integrals, scatter follows tracked photons, and randoms are even. */
export function simulateEvents(simulation: EventSimulation): { rows: Int16Array; efficiency: Float32Array } {
  const { scanner, acquisition, timeOfFlight, seed = 1 } = simulation
  const { rings, crystals } = scanner
  const unscattered = simulatePet({ ...simulation, name: '', randoms: 0 })
  const [counts, efficiency] = [unscattered.prompts!.read(scanner), unscattered.efficiency!(scanner)]
  // Other numbers than those of the counts.
  const random = seededRandom(~seed)
  const upTo = (limit: number) => Math.floor(random() * limit)
  const tracked = trackPairs(simulation, { ...acquisition, scanner }, TRACKED_DECAYS, random)
  const [trues, best] = [sum(counts), extremes(efficiency)[1]]
  const [scattered, randoms, delayeds] = [
    tracked.scattered.length / tracked.trues,
    simulation.randoms,
    simulation.randoms,
  ].map((share) => poisson(random, share * trues * best))

  const rows = new Int16Array(EVENT_COLUMNS.length * (trues + scattered + randoms + delayeds))
  let filled = 0
  const addRow: Add = (pair, delayed = 0) => {
    if (Math.abs(pair[4]) > timeOfFlight.window / 2) return
    for (let column = 0; column < pair.length; column++) rows[filled + column] = Math.round(pair[column])
    rows[filled + pair.length] = delayed
    filled += EVENT_COLUMNS.length
  }
  const blur = () => (timeOfFlight.resolution / FWHM_PER_SIGMA) * gaussian(random)
  const find = binFinder(scanner, scanner)
  const isCounted = (bin: number) => bin >= 0 && random() * best < efficiency[bin]

  addTrues(simulation, counts, random, (pair) => addRow([pair[0], pair[1], pair[2], pair[3], pair[4] + blur()]))
  const movedRing = (ring: number) => clamp(ring + upTo(3) - 1, 0, rings - 1)
  const moved = (crystal: number) => (crystal + upTo(MOVED_CRYSTALS) - upTo(MOVED_CRYSTALS) + crystals) % crystals
  for (let left = scattered; left > 0; left--) {
    const from = tracked.scattered[upTo(tracked.scattered.length)]
    const pair: Pair = [movedRing(from[0]), moved(from[1]), movedRing(from[2]), moved(from[3]), from[4] + blur()]
    if (isCounted(find(pair[0], pair[1], pair[2], pair[3], left) >> 1)) addRow(pair)
  }
  const pairs = ringPairs(scanner)
  for (let left = randoms + delayeds; left > 0; left--) {
    const bin = upTo(counts.length)
    if (!isCounted(bin)) continue
    const [line, [[ring1, ring2]]] = [Math.floor(bin / pairs.length), pairs[bin % pairs.length]]
    const [crystal1, crystal2] = crystalsOf(scanner, Math.floor(line / scanner.bins), line % scanner.bins)
    addRow([ring1, crystal1, ring2, crystal2, timeOfFlight.window * (random() - 0.5)], Number(left > randoms))
  }
  return { rows: inOrderOfTime(rows.subarray(0, filled), acquisition, random), efficiency }
}
