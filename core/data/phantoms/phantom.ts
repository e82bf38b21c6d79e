import { rayTo, type Geometry, type Pose } from '../../geometry/geometry'
import type { Vec3 } from '../../geometry/vector'
import { findMaterial, type Material } from '../../physics/materials'

/** An ellipsoid of a material, with its axes along x, y and z. It replaces whatever earlier shapes it overlaps. */
export interface Shape {
  readonly material: string
  /** g/ml, where the library's is not wanted. */
  readonly density?: number
  readonly centre: Vec3
  readonly radii: Vec3
  /** It is added to what is there instead, as iodine is to water: `density` is then its concentration. */
  readonly dissolved?: boolean
}

/** A cylinder along z. */
export const rodOf = (material: string, x: number, y: number, radius: number, density?: number): Shape => ({
  material,
  density,
  centre: [x, y, 0],
  radii: [radius, radius, 1e5],
})

export const ballOf = (material: string, centre: Vec3, radius: number, density?: number): Shape => ({
  material,
  density,
  centre,
  radii: [radius, radius, radius],
})

export const dissolved = (shape: Shape): Shape => ({ ...shape, dissolved: true })

export interface Tracer {
  /** Each substance once, at 1 g/ml. */
  readonly materials: readonly Material[]
  /** The mm times g/ml of each material on the ray to each pixel's centre, indexed row, column, material. */
  trace(pose: Pose): Float64Array
}

/** A column's rays lie in one upright plane, and their heights and slopes are linear in the row. */
function raysOfColumn(geometry: Geometry, pose: Pose, column: number) {
  const rays = [0, 1].map((row) => rayTo(geometry, pose, column, row))
  const level = rays.map(({ direction }) => Math.hypot(direction[0], direction[1]))
  const [slope, nextSlope] = rays.map(({ direction }, row) => direction[2] / level[row])
  const [{ origin, direction }, next] = rays
  const [dx, dy] = [direction[0] / level[0], direction[1] / level[0]]
  return { origin, dx, dy, slope, slopeStep: nextSlope - slope, heightStep: next.origin[2] - origin[2] }
}

export function tracerOf(shapes: readonly Shape[], geometry: Geometry): Tracer {
  const found = shapes.map(({ material, density }) => findMaterial(material, density))
  const materials = [...new Map(found.map((material) => [material.name, { ...material, density: 1 }])).values()]
  const slots = found.map(({ name }) => materials.findIndex((material) => material.name === name))
  const { rows, columns } = geometry
  // The stretches of the ray that later shapes have taken; none overlap.
  const [starts, ends] = [new Float64Array(shapes.length), new Float64Array(shapes.length)]
  let stretches = 0

  /** The length from `start` to `end` that is still free; `takes` marks it taken. */
  function freeLength(start: number, end: number, takes: boolean): number {
    let [free, first, last, kept] = [end - start, start, end, 0]
    for (let i = 0; i < stretches; i++) {
      const overlap = Math.min(end, ends[i]) - Math.max(start, starts[i])
      if (overlap > 0) free -= overlap
      if (overlap > 0 && takes) {
        first = Math.min(first, starts[i])
        last = Math.max(last, ends[i])
      } else {
        starts[kept] = starts[i]
        ends[kept++] = ends[i]
      }
    }
    if (takes) {
      starts[kept] = first
      ends[kept++] = last
    }
    stretches = kept
    return free
  }

  function trace(pose: Pose): Float64Array {
    const paths = new Float64Array(rows * columns * materials.length)
    for (let column = 0; column < columns; column++) {
      const { origin, dx, dy, slope, slopeStep, heightStep } = raysOfColumn(geometry, pose, column)
      // The level part of each ellipsoid's quadratic, last shape first, for those that the column's plane cuts.
      const cut = []
      for (let index = shapes.length - 1; index >= 0; index--) {
        const { centre, radii, dissolved } = shapes[index]
        const [x, y] = [(origin[0] - centre[0]) / radii[0], (origin[1] - centre[1]) / radii[1]]
        const [u, v] = [dx / radii[0], dy / radii[1]]
        const [a, b, c] = [u * u + v * v, x * u + y * v, x * x + y * y - 1]
        if (b * b > a * c) cut.push({ index, a, b, c, z: origin[2] - centre[2], perZ: 1 / radii[2], takes: !dissolved })
      }
      for (let row = 0; row < rows; row++) {
        const rise = slope + row * slopeStep
        const stretch = Math.sqrt(1 + rise * rise)
        const first = (row * columns + column) * materials.length
        stretches = 0
        for (const shape of cut) {
          const z = (shape.z + row * heightStep) * shape.perZ
          const w = rise * shape.perZ
          const a = shape.a + w * w
          const b = shape.b + z * w
          const square = b * b - a * (shape.c + z * z)
          if (square <= 0) continue
          const root = Math.sqrt(square)
          const length = stretch * freeLength((-b - root) / a, (root - b) / a, shape.takes)
          paths[first + slots[shape.index]] += length * found[shape.index].density
        }
      }
    }
    return paths
  }
  return { materials, trace }
}

/** The mean of three rays spread over each pixel. A lone ray makes edges sharper than any detector sees them. */
export function blurredTracerOf(shapes: readonly Shape[], geometry: Geometry): Tracer {
  const [column, row] = geometry.centre
  const [first, ...others] = [
    [-1, 0],
    [0, 1],
    [1, -1],
  ].map(([across, down]) => tracerOf(shapes, { ...geometry, centre: [column + across / 3, row + down / 3] }))
  return {
    materials: first.materials,
    trace(pose) {
      const [a, b] = others.map((other) => other.trace(pose))
      const paths = first.trace(pose)
      for (let i = 0; i < paths.length; i++) paths[i] = (paths[i] + a[i] + b[i]) / 3
      return paths
    },
  }
}
