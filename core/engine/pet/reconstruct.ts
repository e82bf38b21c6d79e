import { InputError } from '../../base/errors'
import { sum } from '../../base/numbers'
import type { Schema } from '../../base/settings'
import { mapOnScanner } from '../../corrections/pet/attenuation'
import { readMeasured } from '../../corrections/pet/measured'
import { transmissionMap } from '../../corrections/pet/transmission'
import { blurred } from '../../costs/operators/blur'
import type { Recipe } from '../../data/job'
import { inPatient } from '../../data/pet/placement'
import type { PetScan } from '../../data/pet/scan'
import type { Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { ResultMap } from '../../data/result/result'
import type { Device } from '../../device/device'
import { downloadVolume } from '../../device/layout'
import { checkFits } from '../../device/paging/memory-budget'
import { averagedOnto } from '../../geometry/average-onto'
import { PATIENT_AXES, type Grid, type Volume } from '../../geometry/grid'
import { findPetMethod } from '../../methods/pet'
import { petRefusal } from '../../methods/pet/attenuation'
import { defaultPostFilter } from '../../methods/pet/engine-settings'
import type { EmissionMethod } from '../../methods/pet/method'
import { runJob, type Job, type Running } from '../job-frame'
import { watch } from '../watch'
import { activityRadius, resultGrid, workingGrid } from './grids'
import { activityScale, petOrigin, suvScale } from './quantify'
import { scannerProblem } from './scanner-problem'
import { petWarnings } from './warnings'

interface PetJob extends Job {
  readonly scan: PetScan
  readonly recipe: Recipe
  readonly wanted: Grid
}

/** The share of a job that a transmission scan takes. */
const TRANSMISSION_SHARE = 0.4

async function* attenuationVolume({ device, scan, notes }: PetJob): Steps<Volume | undefined> {
  const { attenuation } = scan
  return attenuation?.kind === 'transmission'
    ? yield* transmissionMap(device, scan, attenuation, notes.warn)
    : attenuation?.volume
}

async function* attenuationImage(job: PetJob): Running<ResultMap> {
  const { device, wanted, recipe, cost } = job
  if (recipe.units && recipe.units !== 'mu')
    throw new InputError(`An attenuation map is in mu (1/mm), not in ${recipe.units}.`)
  const volume = yield* watch(device, wanted, attenuationVolume(job), cost)
  const placed = averagedOnto(volume!, { grid: wanted, axes: PATIENT_AXES })
  return { name: 'image', quantity: { kind: 'attenuation', keV: 511 }, unit: '1/mm', ...placed }
}

async function* activityImage(job: PetJob, method: EmissionMethod): Running<ResultMap> {
  const { device, scan, given: settings, wanted } = job
  const { warn, chose } = job.notes
  const { scanner } = scan
  const { unit, factor } = activityScale(scan.acquisition, job.recipe.units)
  const measured = readMeasured(scan, scan.prompts!, warn)
  const radius = activityRadius(scanner, measured.lines)
  checkFits(device.budget, wanted, (result) => workingGrid(scan, result, radius))
  const grid = workingGrid(scan, wanted, radius)
  const postFilter = Number(settings.postFilter ?? defaultPostFilter(scanner, measured.lines, radius))
  chose({ postFilter })

  async function* steps(): Steps<Float32Array> {
    const share = scan.attenuation?.kind === 'transmission' ? TRANSMISSION_SHARE : 0
    const volume = yield* during(0, share, attenuationVolume(job))
    const attenuation = volume && mapOnScanner(device, scan, volume)
    const problem = scannerProblem(device, grid, {
      scanner,
      measured,
      attenuation,
      resolution: Number(settings.resolution),
      warn,
      chose,
    })
    using image = yield* during(share, 1, method.run(problem, settings))
    using smooth = blurred(device, grid, image, postFilter)
    return downloadVolume(device.update(smooth, (x) => x.smooth.times(x.factor), { smooth, factor }))
  }
  const values = yield* watch(device, grid, steps(), job.cost)
  if (!Number.isFinite(sum(values))) {
    throw new InputError(
      `${method.name} did not converge on this scan. Check its normalisation and attenuation, or use the default settings.`,
    )
  }
  const placed = averagedOnto({ ...inPatient(grid, scan), values }, { grid: wanted, axes: PATIENT_AXES })
  return {
    name: 'image',
    quantity: { kind: 'activity' },
    unit,
    ...placed,
    ...(unit === 'Bq/ml' && { asSuv: suvScale(scan) }),
  }
}

/** The whole way from a PET scan to its image. The app and the command line both run this. */
export async function* reconstructPet(scan: PetScan, recipe: Recipe, device: Device): Running {
  const method = findPetMethod(recipe.method)
  const refusal = petRefusal(method, scan)
  if (refusal) throw new InputError(refusal)
  return yield* runJob<Schema>(method, recipe, device, async function* (frame) {
    for (const sentence of 'run' in method ? petWarnings(scan) : scan.warnings) frame.notes.warn(sentence)
    const job: PetJob = { ...frame, scan, recipe, wanted: resultGrid(scan, recipe) }
    const map = yield* 'run' in method ? activityImage(job, method) : attenuationImage(job)
    const geometry = { ...scan.scanner, patientPosition: scan.acquisition.position ?? 'HFS', isocentre: scan.isocentre }
    return {
      maps: [map],
      origin: petOrigin(scan),
      madeFrom: `Reconstructed from ${scan.origin.simulated ? 'simulated ' : ''}PET data`,
      report: { input: scan.name, geometry },
    }
  })
}
