import { clamp, extremes, goldenPlace, range } from '../../base/numbers'
import type { Grid, Shape } from '../grid'
import {
  binOffset,
  firstPlanes,
  meanDifference,
  planeCount,
  planeStep,
  sliceCount,
  viewAngle,
  type Scanner,
} from './scanner'
import { timeKernel, timeSigma, type TimeKernel } from './time-kernel'
import type { TimeOfFlight } from './time-of-flight'

export const LINE_STRIDE = { view: 12, bin: 4, segment: 4 } as const

/**
 * All that a back end needs to project along some views' lines of response. `docs/architecture/projectors.md` defines the weights.
 * A line crosses the grid's rows (along y for axis 0, along x for axis 1), and sums each slab of rows into one column
 * of slices. Every segment then reads that column at its own height, so segments share the work across the plane.
 */
export interface LinePlan {
  /** The volume's: y, x, slice. */
  readonly volume: Shape
  /** View, bin, plane. With time bins, the middle axis runs through the bins once for each of them. */
  readonly sinogram: Shape
  /**
   * For each view: axis; the place across a row in voxels, as (per mm of offset, per row, constant); the depth along
   * the line in mm, towards its second ring, likewise; the area of a voxel; and the rows by which its slabs start early.
   */
  readonly views: Float32Array
  /** For each bin: its two edges in mm, 1 over half its chord, and the rise of its line for a ring difference of 1. */
  readonly bins: Float32Array
  /** For each segment: its first plane, its planes, slices from one plane to the next, and its mean ring difference. */
  readonly segments: Float32Array
  /** For each row of axis 0 and then of axis 1: the first voxel within the radius, and the one after the last. */
  readonly runs: Float32Array
  /** For each axis. */
  readonly slabRows: readonly [number, number]
  /** For each axis, the rows that count as one place in time: a whole number of slabs. */
  readonly cellRows: readonly [number, number]
  readonly time?: TimeKernel & { readonly bins: number }
}

/** A cell's length in standard deviations of a time. It widens the kernel by 1.5%, as much as the kernel's cut narrows it. */
const CELL_SIGMAS = 0.6

/** A grid on the scanner's own slices, in the scanner's frame. */
export const scannerGrid = (scanner: Scanner, [nx, ny]: readonly number[], [dx, dy]: readonly number[]): Grid => ({
  size: [nx, ny, sliceCount(scanner)],
  voxel: [dx, dy, scanner.ringSpacing / 2],
  centre: [0, 0, 0],
})

function viewRecord(angle: number, { size: [nx, ny], voxel: [dx, dy] }: Grid, phases: readonly number[]): number[] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  const axis = Math.abs(cos) * dx >= Math.abs(sin) * dy ? 0 : 1
  const [along, other, sign] = axis === 0 ? [cos, sin, 1] : [sin, cos, -1]
  const [width, pitch, rows, rowPitch] = axis === 0 ? [nx, dx, ny, dy] : [ny, dy, nx, dx]
  const acrossPerRow = (-rowPitch * other) / (along * pitch)
  const depthPerRow = (sign * rowPitch) / along
  const middle = (rows - 1) / 2
  const across = [1 / (along * pitch), acrossPerRow, width / 2 - middle * acrossPerRow]
  const depth = [(-sign * other) / along, depthPerRow, -middle * depthPerRow]
  return [axis, ...across, ...depth, dx * dy, phases[axis], 0, 0, 0]
}

function binRecord(scanner: Scanner, bin: number): number[] {
  const halfChord = Math.sqrt(Math.max(scanner.radius ** 2 - binOffset(scanner, bin) ** 2, (scanner.radius / 8) ** 2))
  const rise = scanner.ringSpacing / 2 / halfChord
  return [binOffset(scanner, bin - 0.5), binOffset(scanner, bin + 0.5), 1 / halfChord, rise]
}

function runsOf({ size: [nx, ny], voxel: [dx, dy] }: Grid, radius: number): number[] {
  const inside = (x: number, y: number) =>
    ((x - (nx - 1) / 2) * dx) ** 2 + ((y - (ny - 1) / 2) * dy) ** 2 <= radius ** 2
  const run = (width: number, holds: (at: number) => boolean) => {
    let first = 0
    while (first < width / 2 && !holds(first)) first++
    return [first, Math.max(width - first, first)]
  }
  return [
    ...range(ny).flatMap((y) => run(nx, (x) => inside(x, y))),
    ...range(nx).flatMap((x) => run(ny, (y) => inside(x, y))),
  ]
}

/** The steepest line rises half a slice within a slab, or a whole one where its segment already mixes slopes. */
function slabLength({ segments, radius }: Scanner): number {
  const climbs = segments.map((segment) => Math.abs(meanDifference(segment)) * planeStep(segment))
  return radius / Math.max(extremes(climbs)[1], 1e-6)
}

/** The rows of a slab and of a cell, along one axis. */
function rowGroups(scanner: Scanner, rows: number, pitch: number, timing?: TimeOfFlight) {
  const longest = clamp(Math.floor(slabLength(scanner) / pitch), 1, rows)
  if (!timing) return { slab: longest, cell: longest * Math.ceil(rows / longest) }
  const cell = clamp(Math.round((CELL_SIGMAS * timeSigma(timing)) / pitch), 1, rows)
  const slab = Math.min(longest, cell)
  return { slab, cell: slab * Math.round(cell / slab) }
}

/** The plans of groups of views through a `scannerGrid`. Voxels beyond `radius` take no part. */
export function linePlanner(scanner: Scanner, grid: Grid, radius: number, timing?: TimeOfFlight) {
  const [nx, ny, nz] = grid.size
  const firsts = firstPlanes(scanner)
  const groups = [rowGroups(scanner, ny, grid.voxel[1], timing), rowGroups(scanner, nx, grid.voxel[0], timing)]
  // Were the cells' edges at the same rows in every view, the image would show them.
  const phasesOf = (view: number) => groups.map(({ cell }) => (timing ? Math.floor(goldenPlace(view) * cell) : 0))
  const shared = {
    volume: [ny, nx, nz],
    bins: Float32Array.from(range(scanner.bins).flatMap((bin) => binRecord(scanner, bin))),
    segments: Float32Array.from(
      scanner.segments.flatMap((segment, i) => [
        firsts[i],
        segment.planes,
        planeStep(segment),
        meanDifference(segment),
      ]),
    ),
    runs: Float32Array.from(runsOf(grid, radius)),
    slabRows: [groups[0].slab, groups[1].slab],
    cellRows: [groups[0].cell, groups[1].cell],
    time: timing && { ...timeKernel(timing), bins: timing.bins },
  } as const
  return (views: readonly number[]): LinePlan => ({
    ...shared,
    sinogram: [views.length, (timing?.bins ?? 1) * scanner.bins, planeCount(scanner)],
    views: Float32Array.from(views.flatMap((view) => viewRecord(viewAngle(scanner, view), grid, phasesOf(view)))),
  })
}

/** The bins across a view. */
export const binsOf = ({ bins }: LinePlan): number => bins.length / LINE_STRIDE.bin
