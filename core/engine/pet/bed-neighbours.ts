import { InputError } from '../../base/errors'
import { readMeasured } from '../../corrections/pet/measured'
import { innerPart } from '../../corrections/pet/scatter/body'
import { coarseScan } from '../../corrections/pet/scatter/coarse-scan'
import { inPatient } from '../../data/pet/placement'
import type { PetScan } from '../../data/pet/scan'
import { finished } from '../../data/progress'
import type { Volume } from '../../geometry/grid'
import type { Running } from '../job-frame'
import { wantsScatter, type ScatterJob } from './scatter'
import { scatterEstimate } from './scatter-estimate'

/** Nothing for a bed that cannot give one cheaply. What is wrong with it is said when its own turn comes. */
async function coarseActivity({ device }: ScatterJob, bed: PetScan): Promise<Volume | undefined> {
  const { attenuation, prompts, scanner } = bed
  if (!attenuation || attenuation.kind === 'transmission') return undefined
  try {
    const coarse = coarseScan(
      scanner,
      readMeasured(bed, prompts!, () => {}),
    )
    const { model } = (await finished(scatterEstimate(device, bed, coarse, attenuation.volume, []))) ?? {}
    return model && { ...inPatient(model.body.inner, bed), values: innerPart(model.body, model.activity) }
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

/**
 * A hot bladder scatters into the bed before it as much as into the one after, so all beds get a coarse image first.
 * It returns what gives a bed the others' images in its own unit. `factors` take each bed's unit to a common one.
 */
export async function* bedNeighbours(
  job: ScatterJob,
  beds: readonly PetScan[],
  factors: readonly number[],
): Running<(bed: number) => Volume[]> {
  const images: (Volume | undefined)[] = []
  const isNeeded = beds.length > 1 && beds.some((scan) => wantsScatter({ ...job, scan }))
  for (const bed of isNeeded ? beds : []) {
    images.push(await coarseActivity(job, bed))
    yield { done: 0, total: 1, cost: [] }
  }
  return (own) =>
    images.flatMap((image, other) =>
      image && other !== own
        ? { ...image, values: image.values.map((value) => (value * factors[other]) / factors[own]) }
        : [],
    )
}
