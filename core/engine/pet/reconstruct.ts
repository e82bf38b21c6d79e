import { InputError } from '../../base/errors'
import type { Schema } from '../../base/settings'
import type { Recipe } from '../../data/job'
import type { PetScan } from '../../data/pet/scan'
import type { ResultMap } from '../../data/result/result'
import type { Device } from '../../device/device'
import { averagedOnto } from '../../geometry/average-onto'
import { PATIENT_AXES } from '../../geometry/grid'
import { findPetMethod } from '../../methods/pet'
import { petRefusal } from '../../methods/pet/attenuation'
import type { EmissionMethod } from '../../methods/pet/method'
import { runJob, type Running } from '../job-frame'
import { watch } from '../watch'
import { attenuationVolume, frameImage, type PetJob } from './frame-image'
import { resultGrid } from './grids'
import { activityScale, petOrigin, suvScale } from './quantify'
import { petWarnings } from './warnings'

async function* attenuationImage(job: PetJob): Running<ResultMap> {
  const { device, wanted, recipe, cost } = job
  if (recipe.units && recipe.units !== 'mu')
    throw new InputError(`An attenuation map is in mu (1/mm), not in ${recipe.units}.`)
  const volume = yield* watch(device, wanted, attenuationVolume(job), cost)
  const placed = averagedOnto(volume!, { grid: wanted, axes: PATIENT_AXES })
  return { name: 'image', quantity: { kind: 'attenuation', keV: 511 }, unit: '1/mm', ...placed }
}

async function* activityImage(job: PetJob, method: EmissionMethod): Running<ResultMap> {
  const { scan } = job
  const { unit, factor } = activityScale(scan.acquisition, job.recipe.units)
  const volume = yield* frameImage(job, method, factor)
  const placed = averagedOnto(volume, { grid: job.wanted, axes: PATIENT_AXES })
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
