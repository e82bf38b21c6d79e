import { computed, inject, onBeforeUnmount, provide, ref, shallowRef, watch, type InjectionKey, type Ref } from 'vue'
import { lengthUnit } from '../../core/data/result/marks'
import type { MeasurementKind } from '../../core/data/review/measurement'
import { PLANE_NAMES } from '../../core/data/review/planes'
import { ownVoxels } from '../../core/data/review/source'
import { identityOfJob } from '../../electron/shared/known-patients'
import type { Input } from '../../electron/shared/state'
import type { Finished } from './layers'
import { useMeasurements } from './measure/use-measurements'
import { useReadings } from './measure/use-readings'
import { useCine } from './use-cine'
import type { BasicTool } from './use-gestures'
import { usePictures } from './use-pictures'
import { usePlanes } from './use-planes'
import { useUnshownCts } from './use-unshown-cts'
import { useViews, type PaneName } from './views-store'
import { ask } from './voxels/client'

export type Tool = BasicTool | 'crosshair' | MeasurementKind

function createReview(job: Readonly<Ref<Finished>>, input: Readonly<Ref<Input>>) {
  const view = useViews().of(job.value.inputId)
  const shown = usePictures(job, view)
  const planes = usePlanes(
    job.value,
    computed(() => ownVoxels(shown.base.value.source)),
    view,
  )
  const measurements = useMeasurements(job)

  /** The large one first. Side by side, one plane stands for both. */
  const panes = computed((): PaneName[] => {
    const [layout, main] = [planes.layout.value, planes.main.value]
    if (layout === 'volume') return [layout]
    if (layout === 'one' || layout === 'pet' || shown.comparison.value === 'side') return [main]
    return layout === 'four' ? [...PLANE_NAMES, 'volume'] : [main, ...PLANE_NAMES.filter((name) => name !== main)]
  })

  /** The view that the keys act on. */
  const active = computed(() => panes.value.find((name) => name === planes.touched.value) ?? panes.value[0])

  // A difference is not shown in 3-D, and would keep the window for itself.
  watch(
    planes.layout,
    (layout) => layout === 'volume' && view.comparison === 'difference' && (view.comparison = 'side'),
  )

  const volumes = computed(() =>
    [...shown.layers.value, shown.own.value].flatMap(({ source }) => source.terms.map(({ voxels }) => voxels)),
  )
  watch(
    () => JSON.stringify(volumes.value),
    () => ask('show', volumes.value),
    { immediate: true },
  )
  // Before, so that it cannot undo what the next result's viewer asks for.
  onBeforeUnmount(() => void ask('show', []))

  return {
    ...{ job, input, view, shown, planes, measurements, panes },
    readings: useReadings(job, shown, measurements.all),
    tool: ref<Tool>('contrast'),
    active,
    cine: useCine(planes, active),
    patient: computed(() => identityOfJob(job.value, input.value).patient),
    lengthUnit: computed(() => lengthUnit(job.value.result.marks)),
    cts: useUnshownCts(job),
    /** Of the 3-D view's values, for the editor of its transfer function. */
    histogram: shallowRef<readonly number[]>([]),
  }
}

export type Review = ReturnType<typeof createReview>

const KEY: InjectionKey<Review> = Symbol('review')

/** The state of one result on show, for every part of the viewer. */
export function provideReview(job: Readonly<Ref<Finished>>, input: Readonly<Ref<Input>>): Review {
  const review = createReview(job, input)
  provide(KEY, review)
  return review
}

export const useReview = (): Review => inject(KEY)!
