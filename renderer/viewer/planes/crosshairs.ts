import { normalOf, PLANE_NAMES, turnedIn, type PlaneName } from '../../../core/data/review/planes'
import { add, cross, scale, type Vec3 } from '../../../core/geometry/vector'
import { spot, stroke, through, type Pen } from '../marks'
import type { Review } from '../review'
import type { Drag } from '../use-gestures'
import { apart, type Point, type Sheet } from '../viewport'

export const PLANE_COLOURS: Record<PlaneName, string> = { axial: '#f28b82', coronal: '#5fc99a', sagittal: '#6fb2ff' }

// In CSS pixels: the gap where the lines meet, the room left for the letters, and how near a handle must be pressed.
const GAP = 12
const MARGIN = 24
export const REACH = 8

/** Where each other plane cuts a view: `at` gives points along the line in pixels, and to its side in mm. */
function linesIn({ planes }: Review, name: PlaneName, sheet: Sheet) {
  return PLANE_NAMES.filter((other) => other !== name).map((other) => {
    const normal = planes.normal(other)
    const along: Vec3 = cross(normalOf(sheet.plane), normal)
    const at = (pixels: number, aside = 0) =>
      sheet.toScreen(add(planes.focus.value, add(scale(along, pixels / sheet.scale), scale(normal, aside))))
    return { other, at, knobs: [-1, 1].map((side) => at(side * 0.33 * Math.min(...sheet.size))) }
  })
}

export function drawCrosshairs(pen: Pen, review: Review, name: PlaneName, sheet: Sheet, withKnobs: boolean): void {
  const far = apart(sheet.toScreen(review.planes.focus.value), [0, 0]) + Math.hypot(...sheet.size)
  pen.save()
  pen.beginPath()
  pen.rect(MARGIN, MARGIN, sheet.size[0] - 2 * MARGIN, sheet.size[1] - 2 * MARGIN)
  pen.clip()
  for (const { other, at, knobs } of linesIn(review, name, sheet)) {
    const [colour, half] = [PLANE_COLOURS[other], (review.planes.slabOf(other)?.thickness ?? 0) / 2]
    pen.globalAlpha = withKnobs ? 0.9 : 0.55
    stroke(pen, colour, () => [-1, 1].forEach((side) => through(pen, [at(side * GAP), at(side * far)])))
    pen.setLineDash([3, 5])
    if (half)
      stroke(pen, colour, () => [-half, half].forEach((aside) => through(pen, [at(-far, aside), at(far, aside)])))
    pen.setLineDash([])
    pen.globalAlpha = 1
    if (withKnobs) for (const knob of knobs) spot(pen, colour, knob, 3.5)
  }
  pen.restore()
}

export const movingFocus = ({ view }: Review, sheet: Sheet): Drag => ({
  move: (point) => (view.focus = sheet.toPatient(point)),
})

/** The middle moves the crosshairs, and a knob turns them. */
export function crosshairHandle(review: Review, name: PlaneName, sheet: Sheet, point: Point): Drag | undefined {
  const { focus, planes } = review.planes
  const middle = sheet.toScreen(focus.value)
  if (apart(point, middle) < REACH) return movingFocus(review, sheet)
  if (!linesIn(review, name, sheet).some(({ knobs }) => knobs.some((knob) => apart(point, knob) < REACH)))
    return undefined
  const bearing = ([x, y]: Point) => Math.atan2(y - middle[1], x - middle[0])
  const start = { planes: planes.value, focus: focus.value }
  return {
    move: (now) =>
      Object.assign(review.view, { ...start, planes: turnedIn(start.planes, name, bearing(now) - bearing(point)) }),
  }
}
