import { sum } from '../../base/numbers'
import { backgroundInTime, readTimedBackground } from '../../corrections/pet/timed-background'
import { summedWarning, timedPrompts } from '../../corrections/pet/timed-prompts'
import type { EmissionProblem } from '../../costs/pet/problem'
import { interleavedViews } from '../../costs/subsets'
import type { PetScan } from '../../data/pet/scan'
import type { Device } from '../../device/device'
import type { Grid } from '../../geometry/grid'
import { binCount, planeCount } from '../../geometry/pet/scanner'
import { timeReach } from '../../geometry/pet/time-kernel'
import type { TimeSign } from '../../methods/pet/engine-settings'
import { occupiedLines } from './occupied-lines'
import { lineFactors, scannerProblem, VIEW_GROUPS, type ScannerModel } from './scanner-problem'
import { signScore } from './time-sign'
import { eventSubsets, timeBinSubsets, type TimedModel } from './timed-subsets'

/** In standard deviations. Chance gives this in under one scan of a million. */
const TELLING_SCORE = 5

/** Efficiency times attenuation for every bin, on the host. */
async function factorsOf(device: Device, model: ScannerModel): Promise<Float32Array> {
  const { scanner, measured, attenuation } = model
  if (!attenuation) return measured.efficiency ?? new Float32Array(binCount(scanner)).fill(1)
  const [factors, length] = [new Float32Array(binCount(scanner)), scanner.bins * planeCount(scanner)]
  const ofViews = lineFactors(device, model)
  for (const views of interleavedViews(scanner.views, VIEW_GROUPS)) {
    using group = ofViews(views)!
    const values = await group.read()
    for (const [index, view] of views.entries())
      factors.set(values.subarray(index * length, (index + 1) * length), view * length)
  }
  return factors
}

/** The user's choice stands. Without one, the data decide where they can. */
function signFrom(score: number, given: TimeSign | undefined, { warn, chose }: ScannerModel): 1 | -1 {
  const fitting = score > TELLING_SCORE ? 'as-stated' : score < -TELLING_SCORE ? 'reversed' : undefined
  const timeSign = given ?? fitting ?? 'as-stated'
  chose({ timeSign })
  if (given && fitting && given !== fitting)
    warn(
      `The times of flight fit the data far better with the other sign, so this image is distorted. Set timeSign=${fitting}.`,
    )
  else if (!given && timeSign === 'reversed')
    warn(
      'The times of flight fit the data far better with the other sign, so they were reversed. For short frames of this scanner, which may have too few counts to tell, set timeSign=reversed.',
    )
  return timeSign === 'reversed' ? -1 : 1
}

/** A scan as methods see it, with its time of flight if it has any that can be used. */
export async function timedProblem(
  device: Device,
  grid: Grid,
  model: ScannerModel,
  scan: PetScan,
  timeSign?: TimeSign,
) {
  const { scanner, measured, resolution, warn } = model
  const summed = scannerProblem(device, grid, model)
  const timing = scan.timeOfFlight
  if (!timing) return summed
  const shaped = sum((measured.timedBackground ?? []).map(({ counts }) => sum(counts)))
  const randoms = (summed.totalBackground - shaped) / summed.totalCounts
  const prompts = timedPrompts(scan.prompts!, scanner, timing, { randoms, warn })
  if (!prompts) return summed
  if (scan.background.some(({ label, timeBin }) => label === 'scatter' && !timeBin))
    warn(
      'The scatter has no time bins, so it is spread evenly over them, and the body’s middle will read high. Give it with time bins, or set "scatter" to "estimate".',
    )

  const factors = await factorsOf(device, model)
  const score = await signScore(device, grid, { scanner, timing, measured, factors, timedLines: prompts.lines })
  const sign = signFrom(score, timeSign, model)
  const parts = scan.background.flatMap(({ timeBin }) => (timeBin ? readTimedBackground(timeBin, scanner, timing) : []))
  const backgroundAt = backgroundInTime(measured, { parts, mirrored: sign < 0 }, planeCount(scanner), timing)
  const timed: TimedModel = { device, grid, scanner, timing, sign, resolution, factors, backgroundAt }
  const { events, sinograms } = prompts
  return {
    ...summed,
    timeReach: timeReach(timing),
    eventSubsets: events && ((count) => eventSubsets(timed, events(), count)),
    occupiedLines: sinograms
      ? (whole, length) => occupiedLines(device, grid, timed, whole, length)
      : summed.occupiedLines,
    async subsets(count) {
      if (sinograms) return timeBinSubsets(timed, sinograms(), count)
      warn(summedWarning(timing, 'only osem and bsrem can use so many'))
      return summed.subsets(count)
    },
  } satisfies EmissionProblem
}
