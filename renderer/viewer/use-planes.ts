import { computed, ref, type Ref } from 'vue'
import { extremes, range, rounded } from '../../core/base/numbers'
import { centreOf, type Measurement } from '../../core/data/review/measurement'
import {
  extentAlong,
  middleVoxel,
  nearestStop,
  normalOf,
  PATIENT_PLANES,
  PLANE_NAMES,
  planeFacing,
  planesAlong,
  stepped,
  stopsAlong,
  type PlaneName,
} from '../../core/data/review/planes'
import type { Slab } from '../../core/data/review/reslice'
import type { Placement } from '../../core/geometry/grid'
import { dot } from '../../core/geometry/vector'
import type { Finished } from './layers'
import { FITTED } from './viewport'
import type { Layout, PaneName, View } from './views-store'

/** Where the planes lie in a volume, and which of them are on show. */
export function usePlanes(job: Finished, placement: Readonly<Ref<Placement>>, view: View) {
  const flatAxis = computed(() => placement.value.grid.size.findLastIndex((count) => count === 1))
  const flat = computed(() => flatAxis.value >= 0)
  // Tomosynthesis, and any scan over a small arc, has thick voxels across the detector and is read parallel to it.
  const { voxel } = job.result.maps[0].grid
  const isTomosynthesis = job.result.tomosynthesis || (job.recipe.method !== 'view' && voxel[1] > 1.9 * voxel[0])
  const readAcross = computed(() => placement.value.axes[flat.value ? flatAxis.value : isTomosynthesis ? 1 : -1])

  const stored = computed(() => planesAlong(placement.value.axes))
  const home = computed(() => (readAcross.value ? stored.value : PATIENT_PLANES))
  const planes = computed(() => (flat.value ? home.value : (view.planes ?? home.value)))
  const main = computed(() => {
    const natural = readAcross.value && planeFacing(home.value, readAcross.value)
    return (flat.value ? natural : (view.main ?? natural)) ?? 'axial'
  })
  const layout = computed(() => (flat.value ? 'one' : (view.layout ?? (isTomosynthesis ? 'one' : 'three'))))
  const normal = (name: PlaneName) => normalOf(planes.value[name])

  /** Where the planes meet: each lies on a slice. */
  const focus = computed(() =>
    PLANE_NAMES.reduce(
      (point, name) => stepped(placement.value, point, normal(name)),
      view.focus ?? middleVoxel(placement.value),
    ),
  )

  function sliceOf(name: PlaneName) {
    const stops = stopsAlong(placement.value, normal(name))
    return { ...stops, index: nearestStop(stops, dot(focus.value, normal(name))) }
  }

  const scroll = (name: PlaneName, slices: number) =>
    (view.focus = stepped(placement.value, focus.value, normal(name), slices))

  /** In steps of 1, 2 and 5 from a few voxels up, and lastly one that takes in the whole volume from anywhere. */
  const thicknesses = computed(() => {
    const { grid, axes } = placement.value
    const [finest] = extremes(grid.voxel)
    const whole = Math.hypot(...axes.map((axis) => extentAlong(placement.value, axis)))
    const steps = range(30).map((step) => rounded([1, 2, 5][step % 3] * 10 ** (Math.floor(step / 3) - 5)))
    return [...steps.filter((mm) => mm >= 2 * finest && mm < whole / 2), Math.ceil(2 * whole)]
  })
  const thickness = computed(() => {
    const wanted = view.thickness ?? 8 * extremes(placement.value.grid.voxel)[1]
    return thicknesses.value.find((mm) => mm >= wanted) ?? thicknesses.value[thicknesses.value.length - 1]
  })
  const slabOf = (name: PlaneName): Slab | undefined =>
    view.slabMode && !flat.value ? { mode: view.slabMode, thickness: thickness.value, normal: normal(name) } : undefined

  const cameraOf = (name: PaneName) =>
    computed({ get: () => view.cameras[name] ?? FITTED, set: (camera) => (view.cameras[name] = camera) })

  const touched = ref<PaneName>()
  let layoutBefore: Layout = 'three'

  /** A double click: one view alone, and back. */
  function enlarge(name: PaneName) {
    const isAlone = layout.value === 'one' || layout.value === 'volume'
    if (isAlone) return void (view.layout = name === 'volume' ? 'four' : layoutBefore)
    layoutBefore = layout.value
    view.layout = name === 'volume' ? name : 'one'
    if (name !== 'volume') view.main = name
  }

  function showPlane(name: PlaneName) {
    view.main = touched.value = name
    if (layout.value === 'volume') view.layout = 'three'
  }

  /** Brings back the plane that a measurement was drawn in. */
  function goTo(measurement: Measurement) {
    const { across, down } = measurement.plane
    const direction = normalOf(measurement.plane)
    if (!planeFacing(planes.value, direction)) view.planes = planesAlong([across, down, direction])
    view.focus = centreOf(measurement)
    const name = planeFacing(planes.value, direction)
    if (name && (layout.value === 'one' || layout.value === 'volume')) showPlane(name)
  }

  return {
    ...{ placement, flat, stored, home, planes, main, layout, focus, thicknesses, thickness, touched },
    ...{ normal, sliceOf, scroll, slabOf, cameraOf, enlarge, showPlane, goTo },
  }
}
