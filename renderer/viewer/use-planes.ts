import { computed, ref, type Ref } from 'vue'
import { clamp, extremes, range, rounded } from '../../core/base/numbers'
import { centreOf, type Measurement } from '../../core/data/review/measurement'
import {
  extentAlong,
  middleVoxel,
  movedTo,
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
import { dot, type Vec3 } from '../../core/geometry/vector'
import { isDerived } from '../../electron/shared/job-kinds'
import { useSession } from '../stores/session'
import type { Finished } from './layers'
import { acquiredAlong, nearestOf } from './planes/acquired'
import { isPet } from './related'
import { FITTED } from './viewport'
import type { Layout, PaneName, View } from './views-store'

/** Where the planes lie in a volume, and which of them are on show. */
export function usePlanes(job: Finished, placement: Readonly<Ref<Placement>>, view: View) {
  const flatAxis = computed(() => placement.value.grid.size.findLastIndex((count) => count === 1))
  const flat = computed(() => flatAxis.value >= 0)
  // Tomosynthesis, and any scan over a small arc, has thick voxels across the detector and is read parallel to it.
  const { voxel } = job.result.maps[0].grid
  const isTomosynthesis =
    job.result.tomosynthesis || (job.recipe.method !== 'view' && !isDerived(job.recipe) && voxel[1] > 1.9 * voxel[0])
  const readAcross = computed(() => placement.value.axes[flat.value ? flatAxis.value : isTomosynthesis ? 1 : -1])

  const session = useSession()
  const series = computed(() => session.inputWith(job.inputId)?.scan?.series)
  /** It was made as slices, by a scanner or as a reformat, and opens on them. */
  const sliced = computed(() => series.value !== undefined || isDerived(job.recipe))
  const acquired = computed(() => (isDerived(job.recipe) ? undefined : series.value?.acquired))

  const stored = computed(() => planesAlong(placement.value.axes))
  const home = computed(() => (readAcross.value || (sliced.value && !view.untilted) ? stored.value : PATIENT_PLANES))
  const planes = computed(() => (flat.value ? home.value : (view.planes ?? home.value)))
  const main = computed(() => {
    const across = readAcross.value ?? (sliced.value ? placement.value.axes[2] : undefined)
    const natural = across && planeFacing(stored.value, across)
    return (flat.value ? natural : (view.main ?? natural)) ?? 'axial'
  })
  const layout = computed(() =>
    flat.value ? 'one' : (view.layout ?? (isPet(job) ? 'pet' : isTomosynthesis || sliced.value ? 'one' : 'three')),
  )
  const normal = (name: PlaneName) => normalOf(planes.value[name])

  const ownSlices = computed(() =>
    PLANE_NAMES.map((name) => acquiredAlong(acquired.value, placement.value, normal(name))),
  )

  /** The scanner's slice that is nearest to a point, where a plane is parallel to them. */
  function nearestOwn(name: PlaneName, point: Vec3) {
    const own = ownSlices.value[PLANE_NAMES.indexOf(name)]
    if (!own) return undefined
    const depth = dot(point, normal(name))
    const index = nearestOf(own.depths, depth)
    return { ...own, index, isOnIt: Math.abs(own.depths[index] - depth) < 1e-3 }
  }

  /** Where the planes meet: each lies on a slice, and at first on one of the scanner's. */
  const focus = computed(() =>
    PLANE_NAMES.reduce(
      (point, name) => {
        const own = nearestOwn(name, point)
        if (own && !view.focus) return movedTo(point, normal(name), own.depths[own.depths.length >> 1])
        return own?.isOnIt ? point : stepped(placement.value, point, normal(name))
      },
      view.focus ?? middleVoxel(placement.value),
    ),
  )

  /** `depth` is along the plane's normal, in mm. */
  function sliceOf(name: PlaneName) {
    const stops = stopsAlong(placement.value, normal(name))
    const [own, depth] = [nearestOwn(name, focus.value), dot(focus.value, normal(name))]
    const [index, count] = own ? [own.index, own.depths.length] : [nearestStop(stops, depth), stops.count]
    const label = own ? `${own.isOnIt ? '' : 'Near '}${own.label(index)}` : `Slice ${index + 1} of ${count}`
    return { step: stops.step, depth, index, count, label, isAcquired: own !== undefined }
  }

  /** It passes over what was only interpolated between the scanner's slices. */
  function scroll(name: PlaneName, slices: number) {
    const own = nearestOwn(name, focus.value)
    view.focus = own
      ? movedTo(focus.value, normal(name), own.depths[clamp(own.index + slices, 0, own.depths.length - 1)])
      : stepped(placement.value, focus.value, normal(name), slices)
  }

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
    if (name && ['one', 'volume', 'pet'].includes(layout.value)) showPlane(name)
  }

  return {
    ...{ placement, flat, stored, home, planes, main, layout, focus, thicknesses, thickness, touched, acquired },
    ...{ normal, sliceOf, scroll, slabOf, cameraOf, enlarge, showPlane, goTo },
  }
}
