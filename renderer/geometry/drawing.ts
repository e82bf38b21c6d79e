import { radians, range } from '../../core/base/numbers'
import type { ScanLayout } from '../../core/data/scan/layout'
import { fieldRadius } from '../../core/geometry/field-of-view'
import { aheadOf, pixelAtAxis, posesOf } from '../../core/geometry/geometry'
import { add, scale, type Vec3 } from '../../core/geometry/vector'

/** A parallel beam has no distances, so its source and detector are drawn this many detector widths from the axis. */
const PARALLEL_REACH = 0.9

const points = (path: readonly Vec3[]) => path.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join(' ')

/** The scanner as seen from the feet, like an axial slice, scaled to fit a circle of radius 100. */
export function frontView({ geometry, start, arc, angles }: ScanLayout, angle = angles[0]) {
  const { type, columns, centre, pixelSize, sourceToAxis, sourceToDetector } = geometry
  const [pose] = posesOf({ ...geometry, shifts: undefined }, [angle])
  const ahead = aheadOf(pose)
  const reach = type === 'parallel' ? PARALLEL_REACH * columns * pixelSize[0] : sourceToAxis
  const offsets = range(13).map((step) => ((step * columns) / 12 - 0.5 - centre[0]) * pixelSize[0])
  const inPlane = (from: Vec3, side: number, depth: number) =>
    add(from, add(scale(pose.across, side), scale(ahead, depth)))
  const detector = offsets.map((offset) => {
    if (type === 'parallel') return inPlane([0, 0, 0], offset, reach)
    const turn = offset / sourceToDetector
    return geometry.detector === 'arc'
      ? inPlane(pose.source, sourceToDetector * Math.sin(turn), sourceToDetector * Math.cos(turn))
      : inPlane(pose.detector, offset, 0)
  })
  const source =
    type === 'parallel' ? [offsets[12], offsets[0]].map((side) => inPlane([0, 0, 0], side, -reach)) : [pose.source]
  const zoom = 100 / Math.max(...[...detector, ...source].map(([x, y]) => Math.hypot(x, y)))
  const fit = (point: Vec3) => scale(point, zoom)
  const onOrbit = (degrees: number) => fit([reach * Math.sin(radians(degrees)), -reach * Math.cos(radians(degrees)), 0])
  const seen = range(73).map((step) => start + (step * arc) / 72)
  const way = Math.sin(radians(angles[1] - angles[0])) < 0 ? -1 : 1
  return {
    beam: points([...source, ...detector].map(fit)),
    detector: points(detector.map(fit)),
    orbit: points(seen.map(onOrbit)),
    source: onOrbit(angle),
    /** Where the source goes next, as a place and a heading in degrees. */
    arrow: { at: onOrbit(angle + 14 * way), heading: angle + 14 * way + (way < 0 ? 180 : 0) },
    firstColumn: inPlane(fit(detector[0]), -7, 4),
    field: type === 'tomosynthesis' ? 0 : zoom * fieldRadius(geometry, seen),
  }
}

/** The scanner from the side, with the source on the left and z upwards, 200 wide and at most 56 high. */
export function sideView({ geometry, views }: ScanLayout) {
  const { type, rows, centre, pixelSize, sourceToAxis, sourceToDetector, feedPerView } = geometry
  const diverges = type === 'cone' || type === 'tomosynthesis'
  const edges = [-0.5, rows - 0.5].map((row) => (row - centre[1]) * (diverges ? pixelSize : pixelAtAxis(geometry))[1])
  const zoom = Math.min(200 / (sourceToDetector || 1e-9), 28 / Math.max(...edges.map(Math.abs)))
  const [top, bottom] = edges.map((edge) => edge * zoom)
  return {
    beam: `-100,${diverges ? 0 : top} 100,${top} 100,${bottom} -100,${diverges ? 0 : bottom}`,
    top,
    bottom,
    axis: type === 'parallel' ? 0 : (200 * sourceToAxis) / sourceToDetector - 100,
    travel: feedPerView * (views[0] - 1),
  }
}
