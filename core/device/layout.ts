import { batches } from '../base/numbers'
import { handBack } from '../base/spare-memory'
import type { Geometry } from '../geometry/geometry'
import type { Grid } from '../geometry/grid'
import type { DeviceArray } from './array'
import { planChunks, type Chunk } from './chunks'
import { volumeShape, type Device } from './device'

// Files keep x, or the column, fastest. Devices keep z, or the row, fastest, and count rows upwards.

/** Elements in one transfer. */
const TRANSFER = 2 ** 17
/** Reads that are asked for together, so that a card makes one round trip for them. */
const READS_AT_ONCE = 16

/** target[targetAt + a * targetStride + b] = source[sourceAt + b * sourceStride + a]. Arrays have under 2^31 elements. */
function transpose(
  [target, targetAt, targetStride]: [Float32Array, number, number],
  [source, sourceAt, sourceStride]: [Float32Array, number, number],
  countA: number,
  countB: number,
): void {
  let a = 0
  // Four lines of the target at a turn, with sums that are plainly integers, is twice as fast as any blocks.
  for (; a + 4 <= countA; a += 4) {
    let to = (targetAt + a * targetStride) | 0
    let from = (sourceAt + a) | 0
    for (const end = (to + countB) | 0; to < end; to++, from = (from + sourceStride) | 0) {
      target[to] = source[from]
      target[(to + targetStride) | 0] = source[(from + 1) | 0]
      target[(to + 2 * targetStride) | 0] = source[(from + 2) | 0]
      target[(to + 3 * targetStride) | 0] = source[(from + 3) | 0]
    }
  }
  for (; a < countA; a++)
    for (let b = 0; b < countB; b++) target[targetAt + a * targetStride + b] = source[sourceAt + b * sourceStride + a]
}

type Detector = Pick<Geometry, 'rows' | 'columns'>

/**
 * `read` gives a view indexed row, column, as a Channel does. `margins` adds columns of zeros on the two sides, and
 * `afterUse` is given each view once it has been copied.
 */
export async function uploadViews(
  device: Device,
  { rows, columns }: Detector,
  views: readonly number[],
  read: (view: number) => Promise<Float32Array> | Float32Array,
  margins: readonly [number, number] = [0, 0],
  afterUse?: (view: Float32Array) => void,
): Promise<DeviceArray> {
  const width = margins[0] + columns + margins[1]
  const pixels = rows * width
  const projections = device.zeros([views.length, width, rows])
  const chunks = planChunks(views.length, TRANSFER / pixels)
  const buffer = new Float32Array(chunks[0].count * pixels)
  for (const { first, count } of chunks) {
    for (let i = 0; i < count; i++) {
      const view = await read(views[first + i])
      transpose([buffer, i * pixels + margins[0] * rows, rows], [view, (rows - 1) * columns, -columns], columns, rows)
      afterUse?.(view)
    }
    projections.write(buffer.subarray(0, count * pixels), first * pixels)
  }
  return projections
}

/** One view of projections on a device, indexed row, column as a Channel gives it. */
export async function downloadView(projections: DeviceArray, index: number): Promise<Float32Array> {
  const [, columns, rows] = projections.shape
  const view = new Float32Array(rows * columns)
  const stored = await projections.read(index * view.length, view.length)
  transpose([view, (rows - 1) * columns, -columns], [stored, 0, rows], rows, columns)
  handBack(stored)
  return view
}

/** All of them, in one read. */
export async function downloadViews(projections: DeviceArray): Promise<Float32Array[]> {
  const [views, columns, rows] = projections.shape
  const stored = await projections.read()
  return Array.from({ length: views }, (_, index) => {
    const view = new Float32Array(rows * columns)
    transpose([view, (rows - 1) * columns, -columns], [stored, index * view.length, rows], rows, columns)
    return view
  })
}

/** `values` are indexed z, y, x. */
export function uploadVolume(device: Device, grid: Grid, values: Float32Array): DeviceArray {
  const [nx, ny, nz] = grid.size
  const volume = device.zeros(volumeShape(grid))
  for (const { first, count } of planChunks(ny, TRANSFER / (nx * nz))) {
    const slab = new Float32Array(count * nx * nz)
    transpose([slab, 0, nz], [values, first * nx, nx * ny], count * nx, nz)
    volume.write(slab, first * nx * nz)
  }
  return volume
}

/** Some slices of a volume, by default all, indexed z, y, x. Every one of `values` is overwritten. */
export async function downloadVolume(
  volume: DeviceArray,
  firstSlice = 0,
  slices = volume.shape[2],
  values: Float32Array = new Float32Array(volume.shape[0] * volume.shape[1] * slices),
): Promise<Float32Array> {
  const [ny, nx, nz] = volume.shape
  async function download({ first, count }: Chunk) {
    if (slices === 1) return values.set(await volume.read(first * nx * nz + firstSlice, count * nx, nz), first * nx)
    const slab = await volume.read(first * nx * nz, count * nx * nz)
    transpose([values, first * nx, nx * ny], [slab, firstSlice, nz], slices, count * nx)
    handBack(slab)
  }
  // One slice is picked out on the device, so a transfer can span more of the volume.
  const chunks = planChunks(ny, (TRANSFER * Math.min(slices === 1 ? nz : 1, READS_AT_ONCE)) / (nx * nz))
  for (const slabs of batches(chunks, READS_AT_ONCE)) await Promise.all(slabs.map(download))
  return values
}
