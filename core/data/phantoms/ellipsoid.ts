import { rayTo, type Geometry, type Pose, type Ray } from '../../geometry/geometry'
import type { Vec3 } from '../../geometry/vector'

/** Adds `value` to everything inside it. Its axes lie along x, y and z. */
export interface Ellipsoid {
  readonly centre: Vec3
  readonly radii: Vec3
  readonly value: number
}

/** A cylinder along z. */
export const rod = (x: number, y: number, radius: number, value: number): Ellipsoid => ({
  centre: [x, y, 0],
  radii: [radius, radius, 1e5],
  value,
})

export function chord({ centre, radii }: Ellipsoid, { origin, direction }: Ray): number {
  let [a, b, c] = [0, 0, -1]
  for (let axis = 0; axis < 3; axis++) {
    const start = (origin[axis] - centre[axis]) / radii[axis]
    const step = direction[axis] / radii[axis]
    a += step * step
    b += start * step
    c += start * start
  }
  return (2 * Math.sqrt(Math.max(b * b - a * c, 0))) / a
}

/** Exact line integrals along the rays to the pixels' centres, indexed row, column. */
export function projectEllipsoids(ellipsoids: readonly Ellipsoid[], geometry: Geometry, pose: Pose): Float32Array {
  const { rows, columns } = geometry
  const view = new Float32Array(rows * columns)
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const ray = rayTo(geometry, pose, column, row)
      let integral = 0
      for (const ellipsoid of ellipsoids) integral += ellipsoid.value * chord(ellipsoid, ray)
      view[row * columns + column] = integral
    }
  }
  return view
}

/** The sum of the shapes that hold a point. */
export function valueAt(shapes: readonly Ellipsoid[], x: number, y: number, z: number): number {
  let total = 0
  for (let index = 0; index < shapes.length; index++) {
    const { centre, radii, value } = shapes[index]
    const across = (x - centre[0]) / radii[0]
    const down = (y - centre[1]) / radii[1]
    const along = (z - centre[2]) / radii[2]
    if (across * across + down * down + along * along < 1) total += value
  }
  return total
}
