import { clamp, radians } from '../base/numbers'
import type { Channel, Scan } from '../data/scan/scan'
import { hasIndependentRows, posesOf, aheadOf, type Geometry, type Pose } from '../geometry/geometry'
import { dot, subtract } from '../geometry/vector'

// The projectors need an upright detector. A tilted or rolled one is resampled onto the upright one with the same
// `centre`, along the rays from the source, which is exact but for the interpolation.

export const isAskew = ({ tilt, roll, rows }: Geometry): boolean => rows > 1 && Boolean(tilt || roll)

/** Writes to `found` the real detector's (column, row) for a pixel of the upright one. */
export function realPixel(geometry: Geometry, pose: Pose) {
  const { centre, pixelSize } = geometry
  const [tilt, roll] = [radians(geometry.tilt ?? 0), radians(geometry.roll ?? 0)]
  const [cosTilt, sinTilt, cosRoll, sinRoll] = [Math.cos(tilt), Math.sin(tilt), Math.cos(roll), Math.sin(roll)]
  const toSource = subtract(pose.source, pose.detector)
  const [side, reach, height] = [dot(toSource, pose.across), -dot(toSource, aheadOf(pose)), toSource[2]]
  const level = hasIndependentRows(geometry)
  const parallel = geometry.type === 'parallel'
  return (column: number, row: number, found: number[]): number[] => {
    const [u, v] = [(column - centre[0]) * pixelSize[0], (centre[1] - row) * pixelSize[1]]
    // The share of the way back to the source at which the ray meets the leaning plane.
    const back = parallel ? 0 : (v * sinTilt) / (reach * cosTilt + (level ? 0 : v - height) * sinTilt)
    const [across, up] = [u + back * (side - u), (level ? v : v + back * (height - v)) / cosTilt]
    found[0] = centre[0] + (across * cosRoll + up * sinRoll) / pixelSize[0]
    found[1] = centre[1] - (up * cosRoll - across * sinRoll) / pixelSize[1]
    return found
  }
}

/** Beyond the real detector's edge, its outermost pixels stand in. */
function resampled(values: Float32Array, geometry: Geometry, pose: Pose): Float32Array {
  const { rows, columns } = geometry
  const [locate, found] = [realPixel(geometry, pose), [0, 0]]
  const upright = new Float32Array(values.length)
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      locate(column, row, found)
      const [x, y] = [clamp(found[0], 0, columns - 1), clamp(found[1], 0, rows - 1)]
      const [left, top] = [Math.min(Math.floor(x), columns - 2), Math.min(Math.floor(y), rows - 2)]
      const at = top * columns + left
      const upper = values[at] + (x - left) * (values[at + 1] - values[at])
      const lower = values[at + columns] + (x - left) * (values[at + columns + 1] - values[at + columns])
      upright[row * columns + column] = upper + (y - top) * (lower - upper)
    }
  }
  return upright
}

/** The scan as an upright detector would have taken it. */
export function rectified(scan: Scan): Scan {
  const { geometry } = scan
  if (!isAskew(geometry)) return scan
  function upright(channel: Channel): Channel {
    const poses = posesOf(geometry, channel.angles)
    const turned = (read: Channel['lineIntegrals']) => async (view: number) =>
      resampled(await read(view), geometry, poses[view])
    return {
      ...channel,
      openBeam: channel.openBeam && resampled(channel.openBeam, geometry, poses[poses.length >> 1]),
      lineIntegrals: turned(channel.lineIntegrals),
      counts: channel.counts && turned(channel.counts),
    }
  }
  return { ...scan, geometry: { ...geometry, tilt: undefined, roll: undefined }, channels: scan.channels.map(upright) }
}
