import { batches, radians, range } from '../../../base/numbers'
import { seededRandom } from '../../../base/random'

/** Millimetres to the patient's left and back. */
export type Point = readonly [number, number]
export type Curve = readonly Point[]

/** Smooth noise from -1 to 1. */
export type Texture = (x: number, y: number) => number

const LATTICE = 128

/** Its blobs are about `size` mm across. */
export function texture(size: number, seed: number): Texture {
  const random = seededRandom(seed)
  const knots = new Float32Array(LATTICE * LATTICE).map(() => 2 * random() - 1)
  const knot = (i: number, j: number) => knots[(j & (LATTICE - 1)) * LATTICE + (i & (LATTICE - 1))]
  const ease = (t: number) => t * t * (3 - 2 * t)
  return (x, y) => {
    // The lattice lies askew, so that its lines do not follow the image's.
    const u = (0.8 * x + 0.6 * y) / size
    const v = (0.8 * y - 0.6 * x) / size
    const i = Math.floor(u)
    const j = Math.floor(v)
    const s = ease(u - i)
    const near = knot(i, j) + s * (knot(i + 1, j) - knot(i, j))
    const far = knot(i, j + 1) + s * (knot(i + 1, j + 1) - knot(i, j + 1))
    return near + ease(v - j) * (far - near)
  }
}

/** From "x y, x y, ...". */
const pointsIn = (text: string): Point[] => [...batches(text.split(/[ ,]+/).map(Number), 2)].map(([x, y]) => [x, y])

const STEPS = 6

/** A Catmull-Rom spline. */
function through(points: Curve, closed: boolean): Curve {
  const count = points.length
  const at = (i: number) => points[closed ? (i + count) % count : Math.min(Math.max(i, 0), count - 1)]
  return range(closed ? count * STEPS : (count - 1) * STEPS + 1).map((step) => {
    const [i, t] = [Math.floor(step / STEPS), (step % STEPS) / STEPS]
    const [x, y] = [0, 1].map((axis) => {
      const [a, b, c, d] = [-1, 0, 1, 2].map((offset) => at(i + offset)[axis])
      return b + (t / 2) * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
    })
    return [x, y]
  })
}

export const line = (points: string): Curve => through(pointsIn(points), false)

export const loop = (points: string): Curve => through(pointsIn(points), true)

const mirrored = (curve: Curve): Curve => curve.map(([x, y]) => [-x, y])

export const bothSides = (curve: Curve): Curve[] => [curve, mirrored(curve)]

/** A loop from its left half, which starts and ends on the midline. */
export function symmetric(half: string): Curve {
  const points = pointsIn(half)
  return through([...points, ...mirrored(points.slice(1, -1).reverse())], true)
}

export function oval(x: number, y: number, across: number, down = across, degrees = 0): Curve {
  const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))]
  return range(48).map((step) => {
    const [u, v] = [across * Math.cos(radians(7.5 * step)), down * Math.sin(radians(7.5 * step))]
    return [x + u * cos - v * sin, y + u * sin + v * cos]
  })
}

export const moved = (curve: Curve, dx: number, dy: number): Curve => curve.map(([x, y]) => [x + dx, y + dy])

/** A path of `length` mm that sets out at an angle in radians, and turns as `turn` says at each step. */
export function wandering(start: Point, heading: number, length: number, turn: () => number): Curve {
  const path = [start]
  for (let gone = 0; gone < length; gone += 2, heading += turn()) {
    const [x, y] = path[path.length - 1]
    path.push([x + 2 * Math.cos(heading), y + 2 * Math.sin(heading)])
  }
  return path
}

/** Points about `gap` mm apart along a loop, each with the angle that points inwards. */
export function around(curve: Curve, gap: number): { point: Point; inwards: number }[] {
  const next = (i: number) => curve[(i + 1) % curve.length]
  const turning = Math.sign(curve.reduce((area, [x, y], i) => area + x * next(i)[1] - y * next(i)[0], 0))
  let gone = gap / 2
  return curve.flatMap((point, i) => {
    const [dx, dy] = [next(i)[0] - point[0], next(i)[1] - point[1]]
    gone += Math.hypot(dx, dy)
    if (gone < gap) return []
    gone -= gap
    return { point, inwards: Math.atan2(dy, dx) + (turning * Math.PI) / 2 }
  })
}
