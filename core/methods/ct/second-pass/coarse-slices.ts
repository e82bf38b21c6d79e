import { clamp, range } from '../../../base/numbers'
import { between } from '../../../corrections/coarse-copy'
import { liesInBeamPlane } from '../../../data/scan/image-series'
import { averagedOnto } from '../../../geometry/average-onto'
import { extentAlong, PATIENT_AXES, positionOf, type Grid, type Volume } from '../../../geometry/grid'
import { resampleOnto } from '../../../geometry/resample'
import { perAxis } from '../../../geometry/vector'

/** Hardening is smooth: a coarse voxel is at least this many mm wide, and a slice at most this many of them. */
const [MIN_VOXEL, MAX_ACROSS] = [1.4, 200]
/** Millimetres between the axial slices that are cut from a series in another plane. */
const RECUT = 2.5

/** A series in the planes that the beam ran in, in coarse voxels that are 0 in air and 1 in water. */
export interface CoarseSlices {
  /** Of one slice, centred on the axis. */
  readonly grid: Grid
  readonly count: number
  slices(indices: readonly number[]): Float32Array
  /** The slices that a run of the series' own lies in. */
  under(first: number, count: number): number[]
  /** Adds coarse values, of those slices, to the run. */
  addTo(hu: Float32Array, first: number, coarse: Float32Array): void
}

/** Air's streaks go a little below 0. What is far below is a scanner's padding. */
const relative = (hu: number) => (hu < -1023 ? 0 : 1 + hu / 1000)

const coarseVoxel = (width: number) => Math.max(MIN_VOXEL, width / MAX_ACROSS)

function inOwnPlanes({ grid, values }: Volume): CoarseSlices {
  const [nx, ny, nz] = grid.size
  const wanted = coarseVoxel(Math.max(nx * grid.voxel[0], ny * grid.voxel[1]))
  const [binX, binY] = [0, 1].map((axis) => clamp(Math.round(wanted / grid.voxel[axis]), 1, grid.size[axis]))
  const [width, height] = [Math.floor(nx / binX), Math.floor(ny / binY)]
  const [across, down] = [between(nx, binX, width), between(ny, binY, height)]
  return {
    grid: { size: [width, height, 1], voxel: [grid.voxel[0] * binX, grid.voxel[1] * binY, 1], centre: [0, 0, 0] },
    count: nz,
    slices(indices) {
      const coarse = new Float32Array(width * height * indices.length)
      indices.forEach((z, index) => {
        for (let y = 0; y < height * binY; y++) {
          const to = (index * height + Math.floor(y / binY)) * width
          for (let x = 0, at = (z * ny + y) * nx; x < width; x++)
            for (let k = 0; k < binX; k++) coarse[to + x] += relative(values[at++]) / (binX * binY)
        }
      })
      return coarse
    },
    under: (first, count) => range(count).map((z) => first + z),
    addTo(hu, _, coarse) {
      const line = new Float32Array(width)
      const { below, above, share } = across
      for (let row = 0, at = 0; at < hu.length; row++) {
        const [slice, y] = [Math.floor(row / ny) * height, row % ny]
        const [top, bottom] = [(slice + down.below[y]) * width, (slice + down.above[y]) * width]
        for (let x = 0; x < width; x++)
          line[x] = coarse[top + x] + down.share[y] * (coarse[bottom + x] - coarse[top + x])
        for (let x = 0; x < nx; x++) hu[at++] += line[below[x]] + share[x] * (line[above[x]] - line[below[x]])
      }
    },
  }
}

/** For a coronal, sagittal or oblique series, whose every slice crosses many of the beam's planes. */
function recut(series: Volume): CoarseSlices {
  const extent = perAxis((axis) => extentAlong(series, PATIENT_AXES[axis]))
  const wanted = coarseVoxel(Math.max(extent[0], extent[1]))
  const size = perAxis((axis) => Math.max(Math.round(extent[axis] / (axis === 2 ? RECUT : wanted)), 1))
  const voxel = perAxis((axis) => extent[axis] / size[axis])
  const axial = { grid: { size, voxel, centre: series.grid.centre }, axes: PATIENT_AXES }
  const all = averagedOnto(series, axial, -1000).values.map(relative)
  const area = size[0] * size[1]
  return {
    grid: { size: [size[0], size[1], 1], voxel: [voxel[0], voxel[1], 1], centre: [0, 0, 0] },
    count: size[2],
    slices(indices) {
      const coarse = new Float32Array(area * indices.length)
      indices.forEach((z, index) => coarse.set(all.subarray(z * area, (z + 1) * area), index * area))
      return coarse
    },
    under: () => range(size[2]),
    addTo(hu, first, coarse) {
      const [nx, ny] = series.grid.size
      const count = hu.length / (nx * ny)
      const centre = positionOf(series, [(nx - 1) / 2, (ny - 1) / 2, first + (count - 1) / 2])
      const run = { grid: { ...series.grid, size: [nx, ny, count], centre }, axes: series.axes } as const
      resampleOnto({ ...axial, values: coarse }, run).values.forEach((value, at) => (hu[at] += value))
    },
  }
}

export const coarseSlices = (series: Volume): CoarseSlices =>
  liesInBeamPlane(series) ? inOwnPlanes(series) : recut(series)
