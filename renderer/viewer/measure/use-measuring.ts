import { computed, onUnmounted, watch, type Ref } from 'vue'
import { range } from '../../../core/base/numbers'
import {
  LONGEST_NAME,
  MEASUREMENT_KINDS,
  pointCount,
  type Measurement,
  type MeasurementKind,
} from '../../../core/data/review/measurement'
import { add, subtract, type Vec3 } from '../../../core/geometry/vector'
import { useDialogs } from '../../stores/dialogs'
import TextDialog from '../../ui/TextDialog.vue'
import { REACH } from '../planes/crosshairs'
import type { Review, Tool } from '../review'
import type { Drag } from '../use-gestures'
import { apart, type Point, type Sheet } from '../viewport'
import { outlineOf } from './outlines'

export const isMeasuring = (tool: Tool): tool is MeasurementKind => MEASUREMENT_KINDS.some((kind) => kind === tool)

/** A press that moves fewer pixels than this is a click. */
const STILL = 4

/** Drawing and changing measurements in one view. A point is placed by letting go of a drag, or by a click. */
export function useMeasuring({ measurements, tool }: Review, sheet: Readonly<Ref<Sheet>>, thickness: () => number) {
  const { draft, put, selected, abandon } = measurements
  /** The point of the draft that follows the pointer in this view. */
  let placing: number | undefined

  const inSight = computed(() =>
    measurements.all.value.flatMap((one) => outlineOf(one, sheet.value, thickness()) ?? []),
  )

  watch(draft, (now) => now || (placing = undefined), { flush: 'sync' })
  // Its points must all lie in one plane.
  watch(inSight, (outlines) => {
    const outline = outlines.find(({ measurement }) => measurement === draft.value)
    if (placing !== undefined && !outline?.points.length) abandon()
  })
  onUnmounted(() => placing !== undefined && abandon())

  function follow(point: Point) {
    const [shape, from] = [draft.value, placing]
    if (!shape || from === undefined) return
    draft.value = { ...shape, points: shape.points.map((old, at) => (at < from ? old : sheet.value.toPatient(point))) }
  }

  function place() {
    if (!draft.value || placing === undefined) return
    const [last, next] = [placing - 1, placing].map((at) => sheet.value.toScreen(draft.value!.points[at]))
    if (apart(last, next) >= STILL && ++placing === draft.value.points.length) put(draft.value)
  }

  async function writeAt(point: Point) {
    const where = { points: [sheet.value.toPatient(point)], plane: sheet.value.plane }
    const question = { title: 'Text on the image', label: 'Text', action: 'Add', longest: LONGEST_NAME }
    const name = await useDialogs().ask<string>(TextDialog, question)
    if (name) put({ number: measurements.nextNumber(), kind: 'text', name, ...where })
  }

  function press(point: Point): Drag | undefined {
    const kind = tool.value
    if (!isMeasuring(kind)) return undefined
    if (kind === 'text') return { move: () => undefined, end: () => void writeAt(point) }
    if (placing === undefined) {
      abandon()
      const points = range(pointCount(kind)).map(() => sheet.value.toPatient(point))
      draft.value = { number: measurements.nextNumber(), kind, points, plane: sheet.value.plane }
      placing = 1
    }
    return { move: follow, end: place }
  }

  function dragging(measurement: Measurement, start: Point, moves: (place: number) => boolean): Drag {
    const { toPatient } = sheet.value
    return {
      move(now) {
        const shift: Vec3 = subtract(toPatient(now), toPatient(start))
        draft.value = {
          ...measurement,
          points: measurement.points.map((old, at) => (moves(at) ? add(old, shift) : old)),
        }
      },
      end: () => (draft.value ? put(draft.value) : (selected.value = measurement.number)),
    }
  }

  /** A point moves itself, and the middle of the selected one the whole. While measuring, only those of the tool's kind answer. */
  function handleAt(point: Point): Drag | undefined {
    if (placing !== undefined) return undefined
    for (const { measurement, centre, points } of [...inSight.value].reverse()) {
      if (points.length === 0 || (isMeasuring(tool.value) && tool.value !== measurement.kind)) continue
      const held = points.findLastIndex((other) => apart(point, other) < REACH)
      const isCentre = measurement.kind === 'sphere' && held === 0
      if (held >= 0 && !isCentre) return dragging(measurement, point, (at) => at === held)
      if (apart(point, centre) < REACH && (isCentre || measurement.number === selected.value))
        return dragging(measurement, point, () => true)
    }
    return undefined
  }

  return { inSight, follow, press, handleAt }
}
