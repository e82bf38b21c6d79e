import { clamp, sum } from '../../base/numbers'
import { autoWindow } from '../../data/result/auto-window'
import type { AnyVolume } from '../../device/voxels'
import type { Raster } from './png'

const GAP = 8
const [SMALLEST_SIDE, LARGEST_SIDE] = [256, 1024]

/** A walk through the voxels along one side of the grid. */
interface Run {
  readonly count: number
  readonly stride: number
  readonly mm: number
  readonly reversed: boolean
}

const AXIS_ORDERS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
]

/** The sides of the grid that run most nearly to the patient's left, back and feet. */
function runsOf({ grid: { size, voxel }, axes }: AnyVolume): Run[] {
  const fit = (order: number[]) => sum(order.map((axis, patientAxis) => Math.abs(axes[axis][patientAxis])))
  const strides = [1, size[0], size[0] * size[1]]
  return AXIS_ORDERS.reduce((best, order) => (fit(order) > fit(best) ? order : best)).map((axis, patientAxis) => ({
    count: size[axis],
    stride: strides[axis],
    mm: size[axis] * voxel[axis],
    reversed: axes[axis][patientAxis] * (patientAxis === 2 ? -1 : 1) < 0,
  }))
}

/** For each pixel along a run, the offset of its voxel. */
function offsetsAlong({ count, stride, mm, reversed }: Run, pixelMm: number): number[] {
  const length = Math.max(1, Math.round(mm / pixelMm))
  const offsets = Array.from({ length }, (_, pixel) => Math.floor(((pixel + 0.5) * count) / length) * stride)
  return reversed ? offsets.reverse() : offsets
}

/** The middle axial, coronal and sagittal slices side by side, at one scale, as a radiologist hangs them. */
export function previewOf(volume: AnyVolume): Raster {
  const [left, back, feet] = runsOf(volume)
  const planes = [
    [left, back, feet],
    [left, feet, back],
    [back, feet, left],
  ]
  const filled = planes.filter(([across, down]) => across.count > 1 && down.count > 1)
  const shown = filled.length > 0 ? filled : planes.slice(0, 1)
  const sides = shown.flatMap(([across, down]) => [across, down])
  const longest = Math.max(...sides.map(({ mm }) => mm))
  const finest = Math.min(...sides.map(({ mm, count }) => mm / count))
  const pixelMm = Math.max(finest / Math.ceil(SMALLEST_SIDE / (longest / finest)), longest / LARGEST_SIDE)
  const panels = shown.map(([across, down, through]) => ({
    columns: offsetsAlong(across, pixelMm),
    rows: offsetsAlong(down, pixelMm),
    start: Math.floor(through.count / 2) * through.stride,
  }))

  const width = sum(panels.map(({ columns }) => columns.length + GAP)) - GAP
  const height = Math.max(...panels.map(({ rows }) => rows.length))
  const pixels = new Uint8Array(width * height)
  const { low, high } = autoWindow(volume.values)
  let edge = 0
  for (const { columns, rows, start } of panels) {
    const top = Math.floor((height - rows.length) / 2)
    rows.forEach((row, y) => {
      for (let x = 0; x < columns.length; x++) {
        const level = (volume.values.at(start + row + columns[x])! - low) / (high - low)
        pixels[(top + y) * width + edge + x] = Math.round(255 * clamp(level, 0, 1))
      }
    })
    edge += columns.length + GAP
  }
  return { width, height, pixels }
}
