import { mean, range, sum } from '../base/numbers'
import type { Geometry, ViewShift } from './geometry'
import { isHelical } from './helix'
import { perAxis, subtract, type Vec3 } from './vector'

const NONE: Vec3 = [0, 0, 0]

/** Millimetres: positions this close are the same. */
const SAME = 1e-4

/**
 * The same scanner, with what all views share moved from `shifts` into the plain numbers: the table's start and feed,
 * the two distances and `centre`. A helix or an offset detector is then known as such, however a file described it.
 */
export function settled(geometry: Geometry): Geometry {
  const { shifts, type, centre, pixelSize, sourceToAxis, sourceToDetector } = geometry
  if (!shifts) return geometry
  const heights = shifts.map(({ table = 0, source = NONE }) => table + source[2])
  const middle = (shifts.length - 1) / 2
  const slope =
    sum(heights.map((z, view) => z * (view - middle))) / (sum(range(shifts.length).map((v) => (v - middle) ** 2)) || 1)
  // A wobble or a flying focal spot is no helix: that moves the table by a row at least.
  const feed = Math.abs(slope) * shifts.length > pixelSize[1] || isHelical(geometry) ? slope : 0
  const start = mean(heights) - middle * feed
  const moved = (part: 'source' | 'detector') =>
    shifts.map(({ table = 0, [part]: [across, ahead, z] = NONE }, view): Vec3 => {
      return [across, ahead, z + table - start - view * feed]
    })
  const [sources, detectors] = [moved('source'), moved('detector')]
  const usual = (moves: Vec3[]) => perAxis((axis) => mean(moves.map((move) => move[axis])))
  const rigid = type === 'parallel' || type === 'tomosynthesis'
  const source: Vec3 = [0, rigid ? 0 : usual(sources)[1], 0]
  // An arc's radius is `sourceToDetector`, which must stay as it is.
  const [across, ahead, z] = usual(detectors)
  const detector: Vec3 = [across, rigid || geometry.detector === 'arc' ? source[1] : ahead, z]
  const left = shifts.map((_, view): ViewShift => ({
    source: subtract(sources[view], source),
    detector: subtract(detectors[view], detector),
  }))
  const still = left.every((shift) => [...shift.source!, ...shift.detector!].every((mm) => Math.abs(mm) < SAME))
  return {
    ...geometry,
    sourceToAxis: sourceToAxis - source[1],
    sourceToDetector: sourceToDetector - source[1] + detector[1],
    centre: [centre[0] - detector[0] / pixelSize[0], centre[1] + detector[2] / pixelSize[1]],
    startZ: geometry.startZ + start,
    feedPerView: geometry.feedPerView + feed,
    shifts: still ? undefined : left,
  }
}
