import { InputError } from '../../base/errors'
import type { Schema } from '../../base/settings'
import type { Recipe } from '../../data/job'
import type { PetScan } from '../../data/pet/scan'
import type { Device } from '../../device/device'
import { averagedOnto } from '../../geometry/average-onto'
import { PATIENT_AXES, type Volume } from '../../geometry/grid'
import { findPetMethod } from '../../methods/pet'
import { petRefusal } from '../../methods/pet/attenuation'
import type { EmissionMethod } from '../../methods/pet/method'
import { runJob, type Outcome, type Running } from '../job-frame'
import { watch } from '../watch'
import { wholeBody, dynamicSeries, staticImage, type PetMaps } from './activity-maps'
import { BedJoin } from './bed-join'
import { attenuationVolume, type PetJob } from './frame-image'
import { resultGrid } from './grids'
import { petOrigin, timingOf } from './quantify'
import { markedIfEstimated } from './scatter'
import { partsOf, typicalOf, type TimeChoice } from './time-frames'
import { petWarnings } from './warnings'

async function* attenuationOutcome(job: PetJob): Running<Pick<Outcome, 'maps' | 'origin'>> {
  const { device, scan, wanted, recipe, cost } = job
  if (recipe.units && recipe.units !== 'mu')
    throw new InputError(`An attenuation map is in mu (1/mm), not in ${recipe.units}.`)
  scan.warnings.forEach(job.notes.warn)
  const join = new BedJoin(wanted)
  const sources = new Map((scan.beds ?? [scan]).map((bed) => [bed.attenuation, bed]))
  let placed: Volume | undefined
  for (const bed of sources.values()) {
    const volume = (yield* watch(device, wanted, attenuationVolume({ ...job, scan: bed }), cost))!
    if (sources.size > 1)
      join.add(
        volume,
        volume.values.map(() => 1),
      )
    else placed = averagedOnto(volume, { grid: wanted, axes: PATIENT_AXES })
  }
  const quantity = { kind: 'attenuation', keV: 511 } as const
  return { maps: [{ name: 'image', quantity, unit: '1/mm', ...(placed ?? join.volume()) }], origin: petOrigin(scan) }
}

async function* activityOutcome(job: PetJob, method: EmissionMethod): Running<PetMaps & Pick<Outcome, 'origin'>> {
  const { scan, notes } = job
  const choice = job.given as TimeChoice
  petWarnings(scan).forEach(notes.warn)
  const parts = partsOf(scan, choice, notes.warn)
  const typical = parts[typicalOf(parts)]
  if (scan.beds || (choice.frames && typical !== scan)) {
    if (!scan.acquisition.halfLife && !scan.acquisition.calibration)
      notes.warn(`The scan names no nuclide, so its ${scan.beds ? 'beds' : 'frames'} are not corrected for decay.`)
    const made = yield* (scan.beds ? wholeBody : dynamicSeries)(job, method, parts)
    return { ...made, origin: petOrigin(typical, parts) }
  }
  const { maps } = yield* staticImage({ ...job, scan: typical }, method)
  return { maps, origin: petOrigin(typical), ...(typical !== scan && { frames: [timingOf(typical.acquisition)] }) }
}

/** The whole way from a PET scan to its image. The app and the command line both run this. */
export async function* reconstructPet(scan: PetScan, recipe: Recipe, device: Device): Running {
  const method = findPetMethod(recipe.method)
  const refusal = petRefusal(method, scan)
  if (refusal) throw new InputError(refusal)
  return yield* runJob<Schema>(method, recipe, device, async function* (frame) {
    const job: PetJob = { ...frame, scan, recipe, wanted: resultGrid(scan, recipe), scatter: [] }
    const { maps, origin, ...parts } = yield* 'run' in method ? activityOutcome(job, method) : attenuationOutcome(job)
    const geometry = { ...scan.scanner, patientPosition: scan.acquisition.position ?? 'HFS', isocentre: scan.isocentre }
    return {
      maps,
      origin: origin && markedIfEstimated(origin, job.scatter),
      madeFrom: `Reconstructed from ${scan.origin.simulated ? 'simulated ' : ''}PET data`,
      report: { input: scan.name, geometry, scatter: job.scatter[0], ...parts },
    }
  })
}
