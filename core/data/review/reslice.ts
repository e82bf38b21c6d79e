import { range } from '../../base/numbers'
import type { Placement } from '../../geometry/grid'
import { indexOf } from '../../geometry/resample'
import { add, dot, perAxis, scale, type Vec3 } from '../../geometry/vector'
import { cornersOf, type Frame } from './frame'
import { extentAlong, pitchAlong } from './planes'
import { ownVoxels, type Source, type Stack, type Work } from './source'

/** Rounding must not mix a neighbour into a voxel that is met at its centre. */
const snapped = (index: Vec3, within: number) =>
  perAxis((axis) => (Math.abs(index[axis] - Math.round(index[axis])) < within ? Math.round(index[axis]) : index[axis]))

/** Adds a volume's values, times `weight`, to a frame's. Outside the volume they become NaN. */
function addVolume(values: Float32Array, stack: Stack, weight: number, frame: Frame): void {
  const { grid, axes } = stack
  const [column, row] = [frame.column, frame.row].map((step) =>
    snapped(
      perAxis((axis) => dot(step, axes[axis]) / grid.voxel[axis]),
      1e-7,
    ),
  )
  const origin = snapped(indexOf(stack, frame.origin), 1e-4)
  const addRow = [origin, column, row].flat().every(Number.isInteger) ? addVoxels : addInterpolated
  for (let j = 0; j < frame.height; j++) {
    addRow(values.subarray(j * frame.width, (j + 1) * frame.width), stack, weight, add(origin, scale(row, j)), column)
  }
}

function addVoxels(values: Float32Array, { grid, slices }: Stack, weight: number, start: Vec3, step: Vec3): void {
  const [nx, ny, nz] = grid.size
  const [dx, dy, dz] = [step[0] | 0, step[1] | 0, step[2] | 0]
  for (
    let i = 0, x = start[0] | 0, y = start[1] | 0, z = start[2] | 0;
    i < values.length;
    i++, x += dx, y += dy, z += dz
  ) {
    if (x < 0 || y < 0 || z < 0 || x >= nx || y >= ny || z >= nz) values[i] = NaN
    else values[i] += weight * slices[z][y * nx + x]
  }
}

function addInterpolated(values: Float32Array, { grid, slices }: Stack, weight: number, start: Vec3, step: Vec3): void {
  const [nx, ny, nz] = grid.size
  const [[x0, y0, z0], [dx, dy, dz]] = [start, step]
  for (let i = 0; i < values.length; i++) {
    let x = x0 + i * dx
    let y = y0 + i * dy
    let z = z0 + i * dz
    if (x < -0.5 || y < -0.5 || z < -0.5 || x > nx - 0.5 || y > ny - 0.5 || z > nz - 0.5) {
      values[i] = NaN
      continue
    }
    x = x < 0 ? 0 : x > nx - 1 ? nx - 1 : x
    y = y < 0 ? 0 : y > ny - 1 ? ny - 1 : y
    z = z < 0 ? 0 : z > nz - 1 ? nz - 1 : z
    const corner = (y | 0) * nx + (x | 0)
    const right = x - (x | 0)
    const below = y - (y | 0)
    const beyond = z - (z | 0)
    let value = bilinear(slices[z | 0], corner, nx, right, below)
    if (beyond > 0) value += beyond * (bilinear(slices[(z | 0) + 1], corner, nx, right, below) - value)
    values[i] += weight * value
  }
}

function bilinear(slice: Float32Array, at: number, nx: number, right: number, below: number): number {
  const upper = right > 0 ? slice[at] + right * (slice[at + 1] - slice[at]) : slice[at]
  if (below === 0) return upper
  const lower = right > 0 ? slice[at + nx] + right * (slice[at + nx + 1] - slice[at + nx]) : slice[at + nx]
  return upper + below * (lower - upper)
}

/** A source's values on a frame. They are NaN wherever one of its volumes is absent. */
export function reslice(
  { terms, offset }: Source,
  frame: Frame,
  values = new Float32Array(frame.width * frame.height),
) {
  values.fill(offset)
  for (const { voxels, weight } of terms) addVolume(values, voxels, weight, frame)
  return values
}

export interface Slab {
  readonly mode: 'max' | 'mean' | 'min'
  /** In mm, half to each side of the plane. */
  readonly thickness: number
  readonly normal: Vec3
}

/** The planes of a slab, a voxel apart, less those that miss the volume. */
export function planesOfSlab(placement: Placement, frame: Frame, slab?: Slab): Frame[] {
  if (!slab) return [frame]
  const { normal, thickness } = slab
  const step = pitchAlong(placement, normal)
  const reach = extentAlong(placement, normal) / 2
  const toCentre = dot(placement.grid.centre, normal) - dot(frame.origin, normal)
  const first = Math.ceil(Math.max(-thickness / 2, toCentre - reach) / step - 1e-6)
  const last = Math.floor(Math.min(thickness / 2, toCentre + reach) / step + 1e-6)
  const depths = last < first ? [0] : range(last - first + 1).map((layer) => (first + layer) * step)
  return depths.map((depth) => ({ ...frame, origin: add(frame.origin, scale(normal, depth)) }))
}

/** Points that enclose all that `project` reads. */
export function reachOf(placement: Placement, frame: Frame, slab?: Slab): Vec3[] {
  const layers = planesOfSlab(placement, frame, slab)
  return [layers[0], layers[layers.length - 1]].flatMap(cornersOf)
}

/** The largest, mean or smallest value through a slab, over the part that lies in the volume. */
export function* project(source: Source, frame: Frame, slab?: Slab): Work<Float32Array> {
  if (!slab) return reslice(source, frame)
  const size = frame.width * frame.height
  const [kept, counts, layer] = [new Float32Array(size).fill(NaN), new Uint32Array(size), new Float32Array(size)]
  for (const plane of planesOfSlab(ownVoxels(source), frame, slab)) {
    fold(kept, counts, reslice(source, plane, layer), slab.mode)
    yield
  }
  return kept
}

function fold(kept: Float32Array, counts: Uint32Array, layer: Float32Array, mode: Slab['mode']): void {
  const sign = mode === 'max' ? 1 : mode === 'min' ? -1 : 0
  for (let i = 0; i < layer.length; i++) {
    const value = layer[i]
    if (Number.isNaN(value)) continue
    if (counts[i]++ === 0 || sign * (value - kept[i]) > 0) kept[i] = value
    else if (sign === 0) kept[i] += (value - kept[i]) / counts[i]
  }
}
