import { clamp, extremes } from '../../../core/base/numbers'
import {
  centreOf,
  isAnnotation,
  isRegion,
  lengthOf,
  radiiOf,
  type Measurement,
} from '../../../core/data/review/measurement'
import { areParallel, extentAlong, normalOf } from '../../../core/data/review/planes'
import { ownVoxels } from '../../../core/data/review/source'
import { dot, subtract } from '../../../core/geometry/vector'
import type { Layer } from '../layers'
import { LOW_VIEW, spot, sizeOfText, stroke, through, write, type Pen } from '../marks'
import type { Review } from '../review'
import { apart, type Point, type Sheet } from '../viewport'
import { furnitureOf, placeLabel, type Box } from './labels'
import { drawLesionEdge } from './lesion-edge'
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
  if (!isRegion(measurement)) return outline
  const [wide, tall] = radiiOf(measurement)
  return { ...outline, radii: [wide * sheet.scale, tall * sheet.scale] }
}

function boxAround({ centre, radii, points }: Omit<Outline, 'measurement'>): Box {
  const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
    radii ? [centre[axis] - radii[axis], centre[axis] + radii[axis]] : extremes(points.map((point) => point[axis])),
  )
  return { left, right, top, bottom }
}

function arrowhead([tail, tip]: readonly Point[]): Point[] {
  const back = Math.atan2(tail[1] - tip[1], tail[0] - tip[0])
  const barb = (turn: number): Point => [tip[0] + 12 * Math.cos(back + turn), tip[1] + 12 * Math.sin(back + turn)]
  return [barb(-0.45), tip, barb(0.45)]
}

/** A dotted line to a label that does not touch its shape. */
function drawLeader(pen: Pen, colour: string, { centre, radii, points }: Outline, label: Box): void {
  const end: Point = [clamp(centre[0], label.left - 3, label.right + 3), clamp(centre[1], label.top, label.bottom)]
  const [right, down] = [end[0] - centre[0], end[1] - centre[1]]
  const share = radii ? 1 / Math.hypot(right / radii[0], down / radii[1]) : 0
  const start: Point = radii
    ? [centre[0] + share * right, centre[1] + share * down]
    : points.reduce((best, point) => (apart(point, end) < apart(best, end) ? point : best))
  if (!(apart(start, end) > 14)) return
  pen.setLineDash([2, 4])
  stroke(pen, colour, () => through(pen, [start, end]), 0.75)
  pen.setLineDash([])
}

export function drawMeasurements(pen: Pen, review: Review, outlines: Outline[], sheet: Sheet, layers: Layer[]): void {
  const placement = review.planes.placement.value
  const [wide, tall] = [sheet.plane.across, sheet.plane.down].map(
    (along) => (sheet.scale * extentAlong(placement, along)) / 2,
  )
  const image = boxAround({ centre: sheet.toScreen(placement.grid.centre), radii: [wide, tall], points: [] })
  const taken = [...furnitureOf(sheet.size), ...outlines.map(boxAround)]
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
    if (measurement.kind === 'arrow') stroke(pen, colour, () => through(pen, arrowhead(points)), 1.25)
    if (isSelected || !(radii || isAnnotation(measurement)))
      for (const point of points) spot(pen, colour, point, isSelected ? 2.5 : 1.5)
    if (isSelected && radii && points.length > 0) spot(pen, colour, centre, 1.5)

    const reach = radii
      ? Math.max(...radii)
      : Math.max(...points.map(([x, y]) => Math.hypot(x - centre[0], y - centre[1])))
    if (centre.some((along, axis) => along < -reach || along > sheet.size[axis] + reach)) continue
    if (isAnnotation(measurement)) {
      const [x, y] = points[0]
      const lines = measurement.name ? [measurement.name] : []
      const place =
        lines.length > 0 &&
        placeLabel({ left: x, right: x, top: y, bottom: y }, sizeOfText(pen, lines), sheet.size, taken)
      if (place) write(pen, colour, lines, [place.left, place.top])
      if (place) taken.push(place)
      continue
    }
    for (const { layer, uptake } of measurement.threshold && radii ? review.readings.of(measurement) : []) {
      if (uptake && layers.some(({ id }) => id === layer.id))
        drawLesionEdge(pen, sheet, ownVoxels(layer.source), uptake.mask, centre, reach)
    }
    const readings = review.readings.of(measurement).filter(({ layer }) => layers.some(({ id }) => id === layer.id))
    const figures = readings.flatMap((reading) => {
      const text = formatReading(reading)
      return text ? (layers.length > 1 ? `${reading.image}: ${text}` : text) : []
    })
    const title = measurement.name ?? `#${measurement.number}`
    const size = mainSize(measurement, review.lengthUnit.value)
    // A low view has room for the main figure alone, and the panel gives the rest.
    const main = readings.find(({ uptake }) => uptake) ?? (readings.length === 1 ? readings[0] : undefined)
    const brief = (radii && main && formatReading(main)?.split(', ')[0]) || size
    const whole = sheet.size[1] < LOW_VIEW ? [`${title}: ${brief}`] : [`${title}: ${size}`, ...figures]
    const lines = points.length > 0 ? whole : [title]
    const place = placeLabel(boxAround(outline), sizeOfText(pen, lines), sheet.size, taken, image)
    taken.push(place)
    drawLeader(pen, colour, outline, place)
    write(pen, colour, lines, [place.left, place.top])
  }
}
