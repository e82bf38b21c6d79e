import { range } from '../../../base/numbers'
import { firstVoxel } from '../../../geometry/grid'
import type { Vec3 } from '../../../geometry/vector'
import type { Body } from './body'
import { AROUND, type Nodes } from './nodes'

/** Steps of a ray in each cell of its profile. */
const STEPS_IN_CELL = 2

/** The length over which activity is lumped together for timing. */
export const cellLength = ({ grid }: Body): number => STEPS_IN_CELL * grid.voxel[0]

/** The first and last index along each axis at which there is anything to integrate. */
function boundsOf({ grid: { size }, attenuation }: Body, activity: Float32Array) {
  const [low, high] = [[...size], [0, 0, 0]]
  for (let at = 0; at < activity.length; at++) {
    if (!(attenuation[at] > 0 || activity[at] > 0)) continue
    for (let axis = 0, rest = at; axis < 3; rest = Math.floor(rest / size[axis++])) {
      low[axis] = Math.min(low[axis], rest % size[axis])
      high[axis] = Math.max(high[axis], rest % size[axis])
    }
  }
  return { low, high }
}

/** How far a ray goes from `at` before it leaves the voxels from `low` to `high`. */
const exit = (at: number, pace: number, low: number, high: number) =>
  pace > 0 ? (high + 1 - at) / pace : pace < 0 ? (low - at) / pace : Infinity

/** The rays from one scatter point to every node. `trace` fills the arrays, which are indexed node, ring. */
export function raysThrough(body: Body, activity: Float32Array, { radius, heights }: Nodes) {
  const { grid, attenuation } = body
  const [[nx, ny], [step, , thickness], first] = [grid.size, grid.voxel, firstVoxel(grid)]
  const { low, high } = boundsOf(body, activity)
  const count = AROUND * heights.length
  const maxCells = Math.ceil((2 * radius + grid.size[2] * thickness) / cellLength(body))
  const [sines, cosines] = [Math.sin, Math.cos].map((of) => range(AROUND).map((a) => of((2 * Math.PI * a) / AROUND)))
  const [x, y, z, length, seen, stopped, emitted] = range(7).map(() => new Float64Array(count))
  const [profiles, cells] = [new Float32Array(count * maxCells), new Int32Array(count)]

  function march(ray: number, i: number, j: number, k: number): void {
    const di = x[ray] / step
    const dj = y[ray] / step
    const dk = z[ray] / thickness
    const inside = Math.min(exit(i, di, low[0], high[0]), exit(j, dj, low[1], high[1]), exit(k, dk, low[2], high[2]))
    const steps = Math.ceil(Math.min(inside, length[ray]) / step - 0.501)
    let matter = 0
    let total = 0
    for (let taken = 0; taken < steps; taken++) {
      const distance = (taken + 0.5) * step
      const at = (((k + distance * dk) | 0) * ny + ((j + distance * dj) | 0)) * nx + ((i + distance * di) | 0)
      matter += attenuation[at]
      total += activity[at]
      profiles[ray * maxCells + ((taken / STEPS_IN_CELL) | 0)] = total * step
    }
    cells[ray] = Math.ceil(steps / STEPS_IN_CELL)
    stopped[ray] = matter * step
    emitted[ray] = total * step
  }

  function trace(point: Vec3): void {
    const [i, j, k] = point.map((mm, axis) => (mm - first[axis]) / grid.voxel[axis] + 0.5)
    for (let a = 0, ray = 0; a < AROUND; a++) {
      const dx = radius * sines[a] - point[0]
      const dy = -radius * cosines[a] - point[1]
      for (let ring = 0; ring < heights.length; ring++, ray++) {
        const dz = heights[ring] - point[2]
        const distance = Math.sqrt(dx * dx + dy * dy + dz * dz)
        x[ray] = dx / distance
        y[ray] = dy / distance
        z[ray] = dz / distance
        length[ray] = distance
        march(ray, i, j, k)
        seen[ray] = ((x[ray] * sines[a] - y[ray] * cosines[a]) * Math.exp(-stopped[ray])) / (distance * distance)
      }
    }
  }

  return {
    trace,
    /** The direction towards the node, and the distance. */
    ...{ x, y, z, length },
    /** The cosine of incidence over the squared distance, times the share of 511 keV photons that get there. */
    seen,
    /** The integrals of attenuation and of activity. */
    ...{ stopped, emitted },
    /** The integral of activity up to the end of each cell: `cells` of them, from index ray x `maxCells`. */
    ...{ profiles, cells, maxCells },
  }
}

export type Rays = ReturnType<typeof raysThrough>
