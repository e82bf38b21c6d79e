import { computed, type Ref } from 'vue'
import type { Slab } from '../../../core/data/review/reslice'
import { ownVoxels } from '../../../core/data/review/source'
import { voxelAt } from '../../../core/data/review/statistics'
import type { Vec3 } from '../../../core/geometry/vector'
import { formatFixed, formatVoxel } from '../../format'
import type { Layer } from '../layers'
import { useLatest } from '../use-latest'
import { ask } from '../voxels/client'

interface Scene {
  readonly point: Readonly<Ref<Vec3 | undefined>>
  readonly slab: Readonly<Ref<Slab | undefined>>
  readonly layers: Readonly<Ref<readonly Layer[]>>
  readonly lengthUnit: Readonly<Ref<string>>
  /** Changes when more may be known. */
  version(): unknown
  nameOf(layer: Layer): string
}

/** The value of each layer under the pointer, and the position of the first one's voxel. */
export function useProbe({ point, slab, layers, lengthUnit, version, nameOf }: Scene) {
  const order = computed(
    () => point.value && { point: point.value, slab: slab.value, sources: layers.value.map(({ source }) => source) },
  )
  const key = computed(() => (order.value ? JSON.stringify([order.value, version()]) : ''))
  const latest = useLatest(
    () => key.value,
    async () => {
      const [asked, shown, question] = [order.value, layers.value, key.value]
      const values = asked ? await ask('probe', asked).catch(() => []) : []
      const lines = values.flatMap((value, place) => {
        const layer = shown[place]
        return Number.isNaN(value)
          ? []
          : { value: formatVoxel(value, layer.unit), name: shown.length > 1 ? nameOf(layer) : '' }
      })
      const voxel = asked ? voxelAt(ownVoxels(asked.sources[0]), asked.point) : []
      const digits = Math.max(1, Math.ceil(-Math.log10(Math.min(...ownVoxels(shown[0].source).grid.voxel))))
      const position = voxel.map((mm, axis) => `${'xyz'[axis]}\u00a0${formatFixed(mm, digits)}`).join(', ')
      return { question, lines, position: `${position}\u00a0${lengthUnit.value}` }
    },
  )
  return computed(() =>
    point.value && latest.value?.lines.length
      ? { ...latest.value, stale: latest.value.question !== key.value }
      : undefined,
  )
}
