import { UsageError } from '../base/errors'
import { median, rounded, sampleOf, spread } from '../base/numbers'
import type { Problem } from '../data/problem'
import { openBeamIn, type Channel } from '../data/scan/scan'
import { uploadViews } from '../device/layout'
import type { RawCounts } from './count-likelihoods'
import { countedSubsets, NOMINAL_BLANK } from './counted-data'
import type { RaySubset } from './ray-cost'
import type { Subset } from './subsets'

/** An open beam below this is a normalised signal, not a number of photons. */
const MIN_PHOTONS = 10
/** Fewer negative readings than this are faults rather than noise. */
const MIN_NEGATIVES = 30
/** The median size of the negative readings, in standard deviations, where the mean count is about one of them. */
const NEGATIVE_MEDIAN = 0.45

const usualBeam = ({ openBeam }: Channel): number => (openBeam ? median(sampleOf(openBeam, 5000)) : 0)

export const holdsPhotons = (channel: Channel): boolean => !!channel.counts && usualBeam(channel) >= MIN_PHOTONS

/** Only electronic noise makes a reading negative, so their size tells it roughly where the scan file does not. */
export async function electronicNoiseOf({ warn }: Problem, channel: Channel): Promise<number> {
  if (channel.electronicNoise > 0 || !channel.counts) return channel.electronicNoise
  const sizes: number[] = []
  for (const view of spread(channel.angles.length, 32))
    for (const count of await channel.counts(view)) if (count < 0) sizes.push(-count)
  if (sizes.length < MIN_NEGATIVES) return 0
  const noise = rounded(median(sizes) / NEGATIVE_MEDIAN, 2)
  warn(
    `The scan has negative counts but gives no electronic noise, so it was estimated as ${noise} counts. For a better image, give the standard deviation of a dark frame as "electronicNoise" in the scan file.`,
  )
  return noise
}

export interface CountNoise {
  /** A standard deviation, in counts. */
  readonly electronic: number
  /** Mean counts in each reading that did not come along its ray. */
  readonly background: number
  /** The least variance that the cost can take, in photons. */
  readonly minVariance: number
}

/** The counts as measured. A scan that has none is given those of a bright beam. */
export async function rawCountSubsets(
  problem: Problem,
  channel: Channel,
  subsets: readonly Subset[],
  { electronic, background, minVariance }: CountNoise,
): Promise<RaySubset<RawCounts>[]> {
  const { device, scan } = problem
  if (!holdsPhotons(channel)) {
    problem.warn(
      'This scan holds no photon counts, so it was taken to be a bright one, and starved rays could not be modelled. At low dose, use the raw counts and their flat.',
    )
  }
  // With no noise to explain it, a zero in a normalised signal is a fault, which only the line integrals mend.
  if (!channel.counts || (!holdsPhotons(channel) && electronic + background === 0)) {
    const counted = await countedSubsets(problem, { ...channel, openBeam: undefined }, subsets)
    return counted.map(({ counts, blank, ...subset }) => ({
      ...subset,
      rays: { counts, blank, variance: minVariance },
    }))
  }

  if (background >= usualBeam(channel))
    throw new UsageError(`The background must be less than the open beam of ${rounded(usualBeam(channel))} counts.`)
  const gain = holdsPhotons(channel) ? 1 : NOMINAL_BLANK / usualBeam(channel)
  const variance = Math.max((gain * electronic) ** 2 + gain * background, minVariance)
  const raw: RaySubset<RawCounts>[] = []
  for (const subset of subsets) {
    const counts = await uploadViews(device, scan.geometry, subset.views, (view) => channel.counts!(view))
    const blank = await uploadViews(device, scan.geometry, subset.views, (view) => openBeamIn(channel, view)!)
    const inputs = { counts, blank, background, gain }
    device.updateMany(
      [counts, blank],
      (x) => [x.counts.minus(x.background).times(x.gain), x.blank.times(x.gain)],
      inputs,
    )
    raw.push({ ...subset, rays: { counts, blank, variance } })
  }
  return raw
}
