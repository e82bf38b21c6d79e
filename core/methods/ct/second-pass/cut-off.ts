import { range, smoothStep } from '../../../base/numbers'
import type { Vec3 } from '../../../geometry/vector'

/** The share of a picture's edge that the body may cross, as a nose or an arm does, and that from which it is cut off. */
const [GRAZED, CUT] = [0.1, 0.2]

const POINTS = 120

/**
 * 1 where the whole body is in a slice, falling to 0 where it runs out of the picture, so that the paths through it are
 * unknown. The slice is 0 in air and 1 in water. Its edge is its border, or the scanner's circle with air outside.
 */
export function wholeness(slice: Float32Array, [width, height]: Vec3): number {
  const isBody = (x: number, y: number) =>
    Math.max(Math.abs(x), Math.abs(y)) <= 1 &&
    slice[Math.round(((y + 1) * (height - 1)) / 2) * width + Math.round(((x + 1) * (width - 1)) / 2)] > 0.6
  const directions = range(POINTS).map((point) =>
    [Math.cos, Math.sin].map((wave) => wave((2 * Math.PI * point) / POINTS)),
  )
  const crossed = directions.filter(([x, y]) => {
    const toBorder = Math.max(Math.abs(x), Math.abs(y))
    return isBody(x / toBorder, y / toBorder) || (isBody(0.97 * x, 0.97 * y) && !isBody(1.03 * x, 1.03 * y))
  })
  return smoothStep((CUT - crossed.length / POINTS) / (CUT - GRAZED))
}
