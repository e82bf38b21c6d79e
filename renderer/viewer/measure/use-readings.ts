import { computed, type Ref } from 'vue'
import { messageOf } from '../../../core/base/errors'
import { lengthOf, type Measurement } from '../../../core/data/review/measurement'
import { cuppingOf } from '../../../core/data/review/profile'
import type { Reading } from '../../../core/data/review/readings'
import { ownVoxels } from '../../../core/data/review/source'
import { unitLabel } from '../../format'
import { airOf, basisOf, distinct, isMaterial, type Finished, type Layer } from '../layers'
import { useLatest } from '../use-latest'
import type { usePictures } from '../use-pictures'
import { ask } from '../voxels/client'

export interface LayerReading extends Reading {
  readonly layer: Layer
  readonly error?: string
}

/** What each measurement reads: in the result's own layer first, then in all else on show and in every material map. */
export function useReadings(
  job: Readonly<Ref<Finished>>,
  shown: ReturnType<typeof usePictures>,
  measurements: Readonly<Ref<readonly Measurement[]>>,
) {
  const layers = computed(() =>
    distinct([
      ...[shown.own.value, shown.before.value ?? [], shown.layers.value].flat(),
      ...[...shown.maps.value.filter(isMaterial), ...basisOf(job.value).map(({ layer }) => layer)],
    ]),
  )

  async function readOne(shape: Measurement, layer: Layer): Promise<LayerReading> {
    const about = { layer, image: shown.nameOf(layer), unit: unitLabel(layer.unit) }
    try {
      const lattice = ownVoxels(shown.own.value.source)
      const { statistics, profile } = await ask('measure', { shape, source: layer.source, lattice })
      const air = airOf(layer)
      const sphere = shape.kind === 'sphere' &&
        layer.kind === 'activity' && { centre: shape.points[0], radius: lengthOf(shape) }
      const lesion = sphere && (await ask('lesion', { sphere, threshold: shape.threshold, source: layer.source }))
      return {
        ...about,
        ...lesion,
        statistics,
        profile,
        cupping: profile && air !== undefined ? cuppingOf(profile, air) : undefined,
      }
    } catch (error) {
      return { ...about, error: messageOf(error) }
    }
  }

  const read = async (measurement: Measurement) =>
    ['distance', 'angle', 'arrow', 'text'].includes(measurement.kind)
      ? []
      : Promise.all(layers.value.map((layer) => readOne(measurement, layer)))

  const readAll = () =>
    Promise.all(measurements.value.map(async (measurement) => ({ measurement, readings: await read(measurement) })))

  const key = computed(() => JSON.stringify([measurements.value, layers.value.map(({ source }) => source)]))
  const latest = useLatest(
    () => key.value,
    async () => ({ key: key.value, measured: await readAll() }),
  )

  return {
    readAll,
    stale: computed(() => latest.value?.key !== key.value),
    of: ({ number, kind }: Measurement): readonly LayerReading[] =>
      latest.value?.measured.find(({ measurement }) => measurement.number === number && measurement.kind === kind)
        ?.readings ?? [],
  }
}
