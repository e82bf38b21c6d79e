import { InputError } from '../../base/errors'
import { rounded } from '../../base/numbers'
import type { PetScan } from '../../data/pet/scan'
import { during, unwatched } from '../../data/progress'
import type { Report, ResultMap } from '../../data/result/result'
import { averagedOnto } from '../../geometry/average-onto'
import { PATIENT_AXES, voxelCount, type Volume } from '../../geometry/grid'
import type { EmissionMethod } from '../../methods/pet/method'
import type { Running } from '../job-frame'
import { watch } from '../watch'
import { BedJoin } from './bed-join'
import { bedNeighbours } from './bed-neighbours'
import { eachPart } from './each-part'
import { attenuationVolume, frameImage, type PetJob } from './frame-image'
import { activityScale, partScales, suvScale, timingOf } from './quantify'

/** 2 GiB as float32. */
const MAX_DYNAMIC_VOXELS = 2 ** 29

export interface PetMaps extends Pick<Report, 'frames' | 'beds'> {
  readonly maps: readonly ResultMap[]
}

const onResultGrid = ({ wanted }: PetJob, volume: Volume) => averagedOnto(volume, { grid: wanted, axes: PATIENT_AXES })

function activityMap({ scan, recipe }: PetJob, volume: Volume): ResultMap {
  const { unit } = activityScale(scan.acquisition, recipe.units)
  const asSuv = unit === 'Bq/ml' && { asSuv: suvScale(scan) }
  return { name: 'image', quantity: { kind: 'activity' }, unit, ...volume, ...asSuv }
}

export async function* staticImage(job: PetJob, method: EmissionMethod): Running<PetMaps> {
  const { factor } = activityScale(job.scan.acquisition, job.recipe.units)
  return { maps: [activityMap(job, onResultGrid(job, yield* frameImage(job, method, factor)))] }
}

/** The frames share one transmission scan, which is reconstructed once. */
async function* withOneMap(job: PetJob, frames: readonly PetScan[]): Running<readonly PetScan[]> {
  if (job.scan.attenuation?.kind !== 'transmission') return frames
  const steps = during(0, 0, unwatched(attenuationVolume(job)))
  const attenuation = { kind: 'map', volume: (yield* watch(job.device, job.wanted, steps, []))! } as const
  return frames.map((frame) => ({ ...frame, attenuation }))
}

export async function* dynamicSeries(job: PetJob, method: EmissionMethod, parts: readonly PetScan[]): Running<PetMaps> {
  const { wanted } = job
  const voxels = parts.length * voxelCount(wanted)
  if (voxels > MAX_DYNAMIC_VOXELS) {
    throw new InputError(
      `${parts.length} frames of ${wanted.size.join(' x ')} voxels take ${rounded(voxels / 2 ** 28, 2)} GiB, and ${MAX_DYNAMIC_VOXELS / 2 ** 28} GiB is the most. Choose larger voxels, a smaller field or fewer frames.`,
    )
  }
  const factors = partScales(parts, job.recipe.units)
  const volumes: Volume[] = []
  const frames = yield* eachPart(job, 'Frame', yield* withOneMap(job, parts), async function* (frame, index) {
    volumes[index] = onResultGrid(job, yield* frameImage(frame, method, factors[index]))
  })
  const empty = () => ({ grid: wanted, axes: PATIENT_AXES, values: new Float32Array(voxelCount(wanted)) })
  const maps = parts.map(({ acquisition }, index) => ({
    ...activityMap(job, volumes[index] ?? empty()),
    name: `frame-${String(index + 1).padStart(3, '0')}`,
    frame: timingOf(acquisition),
  }))
  return { maps, frames }
}

export async function* wholeBody(job: PetJob, method: EmissionMethod, parts: readonly PetScan[]): Running<PetMaps> {
  const factors = partScales(parts, job.recipe.units)
  const join = new BedJoin(job.wanted)
  const neighboursOf = yield* bedNeighbours(job, parts, factors)
  const reports = yield* eachPart(job, 'Bed', parts, async function* (bed, index) {
    const own = { ...bed, weighed: true, neighbours: neighboursOf(index) }
    const { sensitivity, ...image } = yield* frameImage(own, method, factors[index])
    // The factor goes as the decay factor over the duration.
    const doubt = join.add(
      image,
      sensitivity!.map((value) => (value * factors[0]) / factors[index]),
    )
    if (doubt) bed.notes.warn(doubt)
  })
  const beds = parts.map(({ acquisition, isocentre }) => ({ position: isocentre[2], ...timingOf(acquisition) }))
  return {
    maps: [{ ...activityMap(job, join.volume()), beds }],
    beds: beds.map((bed, at) => ({ ...bed, ...reports[at] })),
  }
}
