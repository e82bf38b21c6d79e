import { computed, ref } from 'vue'
import { positionOf } from '../../core/geometry/grid'
import { scale, type Vec3 } from '../../core/geometry/vector'
import { clamp } from '../../core/numbers'
import type { Job, MapInfo } from '../../electron/session/state'
import { api, floats } from '../api'
import { useViews } from '../stores/views'
import type { Contrast } from './contrast'
import { useLatest } from './use-latest'
import type { Point } from './viewport'

const sliceRoute = api.jobs[':id'].maps[':map{[0-9]+}'].slices[':slice{[0-9]+}']

type Plane = 'axial' | 'coronal'

/** The same map, indexed by the column, row and slice of a plane. */
function facing(map: MapInfo, plane: Plane): MapInfo {
  if (plane === 'axial') return map
  const { grid, axes } = map
  const turned = ([x, y, z]: Vec3): Vec3 => [x, z, y]
  return {
    ...map,
    grid: { ...grid, size: turned(grid.size), voxel: turned(grid.voxel) },
    axes: [axes[0], scale(axes[2], -1), axes[1]],
  }
}

/** Which map and slice of a result are wanted, and the last one to have arrived. */
export function useResultSlices({ id, inputId }: Job, maps: readonly MapInfo[]) {
  const view = useViews().of(inputId)
  const mapIndex = ref(0)
  // Tomosynthesis has thick voxels along y, and is read in slices across it.
  const { size, voxel } = maps[0].grid
  const plane = ref<Plane>(size[2] > 1 && voxel[1] > 1.9 * voxel[0] ? 'coronal' : 'axial')
  const count = computed(() => facing(maps[mapIndex.value], plane.value).grid.size[2])
  const index = computed({
    get: () => Math.floor(view.depth * count.value),
    set: (wanted) => (view.depth = (clamp(wanted, 0, count.value - 1) + 0.5) / count.value),
  })

  const slice = useLatest(
    () => `${mapIndex.value}/${plane.value}/${index.value}`,
    async () => {
      const [map, at] = [facing(maps[mapIndex.value], plane.value), index.value]
      const param = { id, map: `${mapIndex.value}`, slice: `${at}` }
      const values = await floats(sliceRoute.$get({ param, query: { plane: plane.value } }))
      const { size, voxel } = map.grid
      return { map, index: at, width: size[0], height: size[1], pixelSize: [voxel[0], voxel[1]] as const, values }
    },
  )

  // Labels follow the slice on show, not the one on its way.
  const map = computed(() => slice.value?.map ?? maps[0])
  const contrastKey = computed(() => `${map.value.name} ${map.value.unit}`)
  const contrast = computed<Contrast | undefined>({
    get: () => view.contrasts[contrastKey.value],
    set: (chosen) => (view.contrasts[contrastKey.value] = chosen),
  })
  const locate = ([column, row]: Point) => positionOf(map.value, [column, row, slice.value?.index ?? 0])

  return { mapIndex, plane, index, count, slice, map, contrast, locate }
}
