import { InputError } from '../../base/errors'
import { sum } from '../../base/numbers'
import { mapOnScanner } from '../../corrections/pet/attenuation'
import { readMeasured } from '../../corrections/pet/measured'
import { summedWarning } from '../../corrections/pet/timed-prompts'
import { transmissionMap } from '../../corrections/pet/transmission'
import { blurred } from '../../costs/operators/blur'
import type { Recipe } from '../../data/job'
import { inPatient } from '../../data/pet/placement'
import type { Steps } from '../../data/problem'
import { during } from '../../data/progress'
import { downloadVolume } from '../../device/layout'
import { checkFits } from '../../device/paging/memory-budget'
import type { Grid, Volume } from '../../geometry/grid'
import { defaultPostFilter, type TimeSign } from '../../methods/pet/engine-settings'
import type { EmissionMethod } from '../../methods/pet/method'
import type { Job, Running } from '../job-frame'
import { watch } from '../watch'
import { activityRadius, workingGrid } from './grids'
import { withScatter, type ScatterJob } from './scatter'
import { keepingSensitivity } from './sensitivity'
import { timedProblem } from './timed-problem'

export interface PetJob extends Job, ScatterJob {
  readonly recipe: Recipe
  readonly wanted: Grid
  /** Its image will be joined to others, and needs its sensitivity. */
  readonly weighed?: boolean
}

type FrameImage = Volume & { readonly sensitivity?: Float32Array }

/** The share of a job that a transmission scan takes. */
const TRANSMISSION_SHARE = 0.4

export async function* attenuationVolume({ device, scan, notes }: PetJob): Steps<Volume | undefined> {
  const { attenuation } = scan
  return attenuation?.kind === 'transmission'
    ? yield* transmissionMap(device, scan, attenuation, notes.warn)
    : attenuation?.volume
}

/** Without the scan's time of flight, where the user or the method has no use for it. */
function withUsableTiming(job: PetJob, { sumsTimeBins }: EmissionMethod): PetJob {
  const { timeOfFlight, ...untimed } = job.scan
  const reason = job.given.timeOfFlight ? sumsTimeBins : 'time of flight is turned off'
  if (!timeOfFlight || !reason) return job
  job.notes.warn(summedWarning(timeOfFlight, reason))
  return { ...job, scan: untimed }
}

/** The activity in one bed position and time frame, on the grid that it was solved on. `factor` gives it its unit. */
export async function* frameImage(whole: PetJob, method: EmissionMethod, factor: number): Running<FrameImage> {
  const job = withUsableTiming(whole, method)
  const { device, scan, given: settings, wanted } = job
  const { warn, chose } = job.notes
  const { scanner } = scan
  const measured = readMeasured(scan, scan.prompts!, warn)
  const radius = activityRadius(scanner, measured.lines)
  checkFits(device.budget, wanted, (result) => workingGrid(scan, result, radius))
  const grid = workingGrid(scan, wanted, radius)
  const postFilter = Number(settings.postFilter ?? defaultPostFilter(scanner, measured.lines, radius))
  chose({ postFilter })

  let sensitivity: Float32Array | undefined
  async function* steps(): Steps<Float32Array> {
    const share = scan.attenuation?.kind === 'transmission' ? TRANSMISSION_SHARE : 0
    const volume = yield* during(0, share, attenuationVolume(job))
    const corrected = yield* during(share, share, withScatter(job, measured, volume))
    const attenuation = volume && mapOnScanner(device, scan, volume)
    const model = { scanner, measured: corrected, attenuation, resolution: Number(settings.resolution), warn, chose }
    const problem = await timedProblem(device, grid, model, scan, settings.timeSign as TimeSign | undefined)
    const kept = job.weighed ? keepingSensitivity(problem) : undefined
    using image = yield* during(share, 1, method.run(kept?.problem ?? problem, settings))
    sensitivity = kept && (await downloadVolume(kept.sensitivity()))
    using smooth = blurred(device, grid, image, postFilter)
    return downloadVolume(device.update(smooth, (x) => x.smooth.times(x.factor), { smooth, factor }))
  }
  const values = yield* watch(device, grid, steps(), job.cost)
  if (!Number.isFinite(sum(values))) {
    throw new InputError(
      `${method.name} did not converge on this scan. Check its normalisation and attenuation, or use the default settings.`,
    )
  }
  return { ...inPatient(grid, scan), values, sensitivity }
}
