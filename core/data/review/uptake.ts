import { extremes, range } from '../../base/numbers'
import { positionOf, type Placement } from '../../geometry/grid'
import { indexOf } from '../../geometry/resample'
import { add, perAxis, scale, type Vec3 } from '../../geometry/vector'
import { reslice } from './reslice'
import { ownVoxels, type Source, type Work } from './source'

export interface Sphere {
  readonly centre: Vec3
  readonly radius: number
}

/** The voxels of a region, marked in a box of the volume. */
export interface Mask {
  readonly first: Vec3
  readonly size: Vec3
  readonly inside: Uint8Array
}

/** A lesion's figures. With SUV, `millilitres` is its metabolic volume and `total` its total lesion glycolysis. */
export interface Uptake {
  readonly mean: number
  readonly max: number
  /** The mean of the hottest 1 ml sphere whose centre is in the region. */
  readonly peak: number
  readonly millilitres: number
  readonly total: number
  /** The region or the peak's sphere reaches the edge of the image. */
  readonly clipped: boolean
  readonly mask: Mask
}

/** Of a sphere of 1 ml, in mm. */
const PEAK_RADIUS = Math.cbrt(750 / Math.PI)

/** More products than this are too slow, so the peak is then sought on a coarser lattice first. */
const MAX_PRODUCTS = 1e8

const indexIn = ([nx, ny]: Vec3, at: number): Vec3 => [at % nx, Math.floor(at / nx) % ny, Math.floor(at / nx / ny)]

const peakReach = ({ grid }: Placement) => perAxis((axis) => Math.ceil(PEAK_RADIUS / grid.voxel[axis] + 0.5))

/** The box around a sphere, with room for the peak's. It ends that far outside the volume. */
function boxOf(own: Placement, { centre, radius }: Sphere) {
  const [middle, reach] = [indexOf(own, centre), peakReach(own)]
  const end = (axis: number, side: number) => middle[axis] + (side * radius) / own.grid.voxel[axis]
  const first = perAxis((axis) => Math.max(Math.floor(end(axis, -1)), 0) - reach[axis])
  const last = perAxis((axis) => Math.min(Math.ceil(end(axis, 1)), own.grid.size[axis] - 1) + reach[axis])
  return { middle, first, last, size: perAxis((axis) => Math.max(last[axis] - first[axis] + 1, 0)) }
}

/** Points that enclose all that `uptakeIn` reads. */
export function reachOfUptake(own: Placement, sphere: Sphere): Vec3[] {
  const { first, last } = boxOf(own, sphere)
  return [first, last].map((index) => positionOf(own, index))
}

/** Each voxel counts by its share inside the 1 ml sphere, so that the sphere has its volume on any grid. */
function peakKernel(own: Placement, [nx, ny]: Vec3) {
  const [{ voxel }, reach] = [own.grid, peakReach(own)]
  const parts = perAxis((axis) => Math.ceil(voxel[axis] / 0.4))
  const squares = (axis: number, step: number) =>
    range(parts[axis]).map((part) => ((step + (part + 0.5) / parts[axis] - 0.5) * voxel[axis]) ** 2)
  const span = perAxis((axis) => 2 * reach[axis] + 1)
  return range(span[0] * span[1] * span[2]).flatMap((at) => {
    const steps = add(indexIn(span, at), scale(reach, -1))
    const [xs, ys, zs] = steps.map((step, axis) => squares(axis, step))
    let weight = 0
    for (const x of xs) for (const y of ys) for (const z of zs) if (x + y + z <= PEAK_RADIUS ** 2) weight++
    return weight > 0 ? { offset: (steps[2] * ny + steps[1]) * nx + steps[0], weight } : []
  })
}

function* peakOf(own: Placement, values: Float32Array, { size, inside }: Mask, places: number[]) {
  const kernel = peakKernel(own, size)
  let best = { at: places[0], peak: -Infinity, clipped: false }
  function consider(at: number) {
    let [total, weights, clipped] = [0, 0, false]
    for (const { offset, weight } of kernel) {
      if (Number.isNaN(values[at + offset])) clipped = true
      else {
        total += weight * values[at + offset]
        weights += weight
      }
    }
    if (total / weights > best.peak) best = { at, peak: total / weights, clipped }
  }
  const stride = Math.ceil(Math.cbrt((places.length * kernel.length) / MAX_PRODUCTS))
  consider(places[0])
  for (const [count, at] of places.entries()) {
    if (stride === 1 || indexIn(size, at).every((index) => index % stride === 0)) consider(at)
    if (count % 4096 === 0) yield
  }
  for (let from; from !== best.at;) {
    from = best.at
    for (const step of [1, size[0], size[0] * size[1]])
      for (const at of [from - step, from + step]) if (inside[at]) consider(at)
  }
  return best
}

/**
 * Over the voxels whose centres lie in a sphere, or those of them that reach `threshold` per cent of their maximum.
 * Nothing is given for a sphere that holds no such voxel.
 */
export function* uptakeIn(source: Source, sphere: Sphere, threshold?: number): Work<Uptake | undefined> {
  const own = ownVoxels(source)
  const { voxel } = own.grid
  const { middle, first, size } = boxOf(own, sphere)
  const [width, height, depth] = size
  const values = new Float32Array(width * height * depth)
  const [column, row] = [0, 1].map((axis) => scale(own.axes[axis], voxel[axis]))
  const away = (axis: number, index: number) => ((first[axis] + index - middle[axis]) * voxel[axis]) ** 2
  const within: number[] = []
  for (let z = 0, at = 0; z < depth; z++) {
    values.set(reslice(source, { origin: positionOf(own, add(first, [0, 0, z])), column, row, width, height }), at)
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++, at++)
        if (away(0, x) + away(1, y) + away(2, z) <= sphere.radius ** 2 && !Number.isNaN(values[at])) within.push(at)
    yield
  }
  const [, max] = extremes(within.map((at) => values[at]))
  const places = threshold ? within.filter((at) => values[at] >= (max * threshold) / 100) : within
  if (places.length === 0) return undefined
  const mask = { first, size, inside: new Uint8Array(values.length) }
  for (const at of places) mask.inside[at] = 1
  const { peak, clipped } = yield* peakOf(own, values, mask, places)
  const mean = places.reduce((total, at) => total + values[at], 0) / places.length
  const millilitres = (places.length * voxel[0] * voxel[1] * voxel[2]) / 1000
  const steps = [1, width, width * height]
  const atEdge = places.some((at) => steps.some((step) => Number.isNaN(values[at - step] + values[at + step])))
  return { mean, max, peak, millilitres, total: mean * millilitres, clipped: clipped || atEdge, mask }
}

export function isInMask(own: Placement, { first, size, inside }: Mask, point: Vec3): boolean {
  const index = indexOf(own, point).map((place, axis) => Math.round(place) - first[axis])
  if (index.some((place, axis) => place < 0 || place >= size[axis])) return false
  return inside[(index[2] * size[1] + index[1]) * size[0] + index[0]] === 1
}
