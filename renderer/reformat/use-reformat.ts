import { computed, reactive, type Ref } from 'vue'
import { messageOf } from '../../core/base/errors'
import { typedNumber } from '../../core/base/typed-number'
import type { PlaneName } from '../../core/data/review/planes'
import { reformatSchema, sliceDepths, type Reformat } from '../../core/data/review/reformat'
import type { Placement } from '../../core/geometry/grid'
import { perAxis } from '../../core/geometry/vector'

/** The planes that cross each plane, the usual one to plan on first. */
export const CROSSING: Record<PlaneName, readonly PlaneName[]> = {
  axial: ['sagittal', 'coronal'],
  coronal: ['sagittal', 'axial'],
  sagittal: ['axial', 'coronal'],
}

const text = (value?: number) => String(value ?? '')
const optional = (typed: string) => (typed.trim() ? typedNumber(typed) : undefined)

/** A reformat's form as typed, and what it asks for. Without a `volume` nothing is known of the slices yet. */
export function useReformat(start: Partial<Reformat>, volume: Readonly<Ref<Placement | undefined>>) {
  const { plane = 'coronal', thickness = 3, interval, mode = 'mean' } = start
  const typed = reactive({
    ...{ plane, mode, crossing: CROSSING[plane][0], thickness: text(thickness), interval: text(interval) },
    ...{ range: ['', ''], tilt: ['', '', ''] },
  })

  function draw(change: Pick<Reformat, 'tilt' | 'range'>) {
    typed.range = change.range?.map(text) ?? ['', '']
    if (change.tilt) typed.tilt = change.tilt.map((angle) => text(angle || undefined))
  }
  draw(start)

  function choosePlane(name: PlaneName) {
    Object.assign(typed, { plane: name, crossing: CROSSING[name][0] })
    draw({ tilt: [0, 0, 0] })
  }

  const tilt = computed(() => perAxis((axis) => optional(typed.tilt[axis]) ?? 0))
  const range = computed(() => {
    const [from = NaN, to = NaN] = typed.range.map(optional)
    return Number.isFinite(from + to) ? ([from, to] as const) : undefined
  })
  /** What can be drawn, even while another field is wrong. */
  const stack = computed(() => ({
    plane: typed.plane,
    tilt: tilt.value.every(Number.isFinite) && tilt.value.some(Boolean) ? tilt.value : undefined,
    range: range.value,
  }))

  const outcome = computed((): { wanted?: Reformat; depths?: number[]; error?: string } => {
    if (!tilt.value.every(Number.isFinite)) return { error: 'Give the tilt in degrees, such as 15.' }
    if (!range.value && typed.range.some((end) => end.trim())) return { error: 'Give both ends of the range, in mm.' }
    const lengths = { thickness: typedNumber(typed.thickness), interval: optional(typed.interval) }
    const { data: wanted, error } = reformatSchema.safeParse({ ...stack.value, ...lengths, mode: typed.mode })
    if (!wanted) return { error: error.issues[0].message }
    try {
      return { wanted, depths: volume.value && sliceDepths(volume.value, wanted) }
    } catch (cause) {
      return { error: messageOf(cause) }
    }
  })

  return { typed, stack, outcome, draw, choosePlane }
}
