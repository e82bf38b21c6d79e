import { clamp, extremes } from '../../../core/base/numbers'
import { centreOf, isRegion, lengthOf, radiiOf, type Measurement } from '../../../core/data/review/measurement'
import { areParallel, normalOf } from '../../../core/data/review/planes'
import { dot, subtract } from '../../../core/geometry/vector'
import type { Layer } from '../layers'
import { spot, sizeOfText, stroke, through, write, type Pen } from '../marks'
import type { Review } from '../review'
import type { Point, Sheet } from '../viewport'
import { formatReading, mainSize } from './wording'

/** A measurement as one view shows it, in CSS pixels. */
export interface Outline {
  readonly measurement: Measurement
  readonly centre: Point
  /** For a region. */
  readonly radii?: Point
  /** None where a sphere is cut by another plane than its own. */
  readonly points: readonly Point[]
}

/** Nothing if it is not within the view's `thickness`. */
export function outlineOf(measurement: Measurement, sheet: Sheet, thickness: number): Outline | undefined {
  const normal = normalOf(sheet.plane)
  const middle = centreOf(measurement)
  const away = Math.abs(dot(subtract(middle, sheet.toPatient([0, 0])), normal))
  const inPlane = areParallel(normal, normalOf(measurement.plane)) && away <= 0.5001 * thickness
  const outline = {
    measurement,
    centre: sheet.toScreen(middle),
    points: inPlane ? measurement.points.map(sheet.toScreen) : [],
  }
  if (measurement.kind === 'sphere' && away < lengthOf(measurement)) {
    const radius = sheet.scale * Math.sqrt(lengthOf(measurement) ** 2 - away ** 2)
    return { ...outline, radii: [radius, radius] }
  }
  if (!inPlane) return undefined
  const [wide, tall] = radiiOf(measurement)
  return isRegion(measurement) ? { ...outline, radii: [wide * sheet.scale, tall * sheet.scale] } : outline
}

/** Beside the outline, inside the view, and below any label that is in the way. */
function placeLabel({ centre, radii, points }: Outline, [wide, tall]: Point, view: Point, taken: DOMRect[]): Point {
  const ends: readonly Point[] = radii
    ? [-1, 1].map((side) => [centre[0] + side * radii[0], centre[1] - radii[1]])
    : points
  const [left, right] = extremes(ends.map(([x]) => x))
  const x = clamp(
    right + 8 + wide < view[0] ? right + 8 : left - 8 - wide > 0 ? left - 8 - wide : right - wide,
    4,
    view[0] - wide,
  )
  let y = clamp(ends[ends.length - 1][1] + (radii ? 0 : 7), 4, view[1] - tall - 4)
  for (const other of [...taken].sort((a, b) => a.y - b.y)) {
    if (x < other.right && x + wide > other.x && y < other.bottom && y + tall > other.y) y = other.bottom + 3
  }
  taken.push(new DOMRect(x, y, wide, tall))
  return [x, y]
}

export function drawMeasurements(pen: Pen, review: Review, outlines: Outline[], sheet: Sheet, layers: Layer[]): void {
  const taken: DOMRect[] = []
  for (const outline of outlines) {
    const { measurement, centre, radii, points } = outline
    const isSelected =
      measurement.number === (review.measurements.draft.value?.number ?? review.measurements.selected.value)
    const colour = isSelected ? '#7dffd4' : '#ffe066'
    // The view may have been turned in its own plane since the ellipse was drawn.
    const { across } = measurement.plane
    const turn = Math.atan2(dot(across, sheet.plane.down), dot(across, sheet.plane.across))
    stroke(
      pen,
      colour,
      () => (radii ? pen.ellipse(...centre, ...radii, turn, 0, 2 * Math.PI) : through(pen, points)),
      1.25,
    )
    if (isSelected || !radii) for (const point of points) spot(pen, colour, point, isSelected ? 2.5 : 1.5)
    if (isSelected && radii && points.length > 0) spot(pen, colour, centre, 1.5)

    const reach = radii
      ? Math.max(...radii)
      : Math.max(...points.map(([x, y]) => Math.hypot(x - centre[0], y - centre[1])))
    if (centre.some((along, axis) => along < -reach || along > sheet.size[axis] + reach)) continue
    const figures = review.readings.of(measurement).flatMap((reading) => {
      const text = layers.some(({ id }) => id === reading.layer.id) && formatReading(reading)
      return text ? (layers.length > 1 ? `${reading.image}: ${text}` : text) : []
    })
    const title = measurement.name ?? `#${measurement.number}`
    const lines =
      points.length > 0 ? [`${title}: ${mainSize(measurement, review.lengthUnit.value)}`, ...figures] : [title]
    write(pen, colour, lines, placeLabel(outline, sizeOfText(pen, lines), sheet.size, taken))
  }
}
