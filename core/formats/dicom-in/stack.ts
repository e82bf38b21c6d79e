import { clamp, degrees, extremes, mean, range, rounded, sum } from '../../base/numbers'
import { LOSSY, type Attributes, type Marks } from '../../data/result/origin'
import type { Placement } from '../../geometry/grid'
import { add, dot, scale, subtract } from '../../geometry/vector'
import type { Frame } from './frames'
import { lossAmong } from './loss'
import { ownMarks } from './own-marks'
import { pixelSpacingOf, sliceStepOf } from './plane'
import { listOf, textOf } from './values'

export interface StackedFrame {
  readonly frame: Frame
  /** The voxel index of the frame's first pixel. Whole numbers mean that it is copied exactly. */
  readonly at: readonly [number, number, number]
}

/** How slices fit into one evenly spaced volume. */
export interface Stack extends Placement {
  /** In rising order along the third axis. */
  readonly slices: readonly StackedFrame[]
  /** Slices are missing or unevenly spaced. */
  readonly hasGaps: boolean
  /** Sentences on what has to be resampled or assumed. */
  readonly notes: readonly string[]
  readonly marks: Marks
}

const MAX_GAPS_NAMED = 5
const MAX_PLANES_PER_SLICE = 8

/** Headers round positions to as little as 0.1 mm; differences within that are not real. */
const slack = (step: number) => clamp(0.11, 0.01 * step, 0.25 * step)

const mm = (length: number) => `${Number(length.toFixed(2))} mm`

export const gapsOf = (depths: readonly number[]): number[] => depths.slice(1).map((depth, i) => depth - depths[i])

export const usualGap = (gaps: readonly number[]): number => [...gaps].sort((a, b) => a - b)[(gaps.length - 1) >> 1]

/** Each slice's place on an even lattice, perhaps with holes; undefined if there is none. */
function latticeIndices(depths: readonly number[], about: number): number[] | undefined {
  const gaps = gapsOf(depths)
  const single = mean(gaps.filter((gap) => Math.abs(gap - about) <= 0.3 * about))
  const steps = gaps.map((gap) => Math.max(1, Math.round(gap / single)))
  const step = sum(gaps) / sum(steps)
  let index = 0
  const indices = [0, ...steps.map((count) => (index += count))]
  return indices.every((at, i) => Math.abs(depths[i] - at * step) <= slack(step)) ? indices : undefined
}

function describeHoles(indices: number[], step: number, depthOf: (index: number) => number): string[] {
  const holes = gapsOf(indices).flatMap((steps, i) => (steps > 1 ? [[indices[i], indices[i + 1]]] : []))
  if (holes.length === 0) return []
  const missing = sum(holes.map(([from, to]) => to - from - 1))
  const places = holes.slice(0, MAX_GAPS_NAMED).map(([from, to]) => `from ${mm(depthOf(from))} to ${mm(depthOf(to))}`)
  if (holes.length > MAX_GAPS_NAMED) places.push(`and in ${holes.length - MAX_GAPS_NAMED} more places`)
  return [
    `${missing === 1 ? '1 slice is' : `${missing} slices are`} missing at a spacing of ${mm(step)}, leaving a gap ` +
      `${places.join(', ')}. The series was resampled: each gap is interpolated from the slices beside it.`,
  ]
}

/** `depths` rise from 0; `start` is the first slice's distance from the patient origin, for messages. */
function spaceEvenly(depths: number[], start: number, thickness: number) {
  if (depths.length === 1) return { indices: [0], step: thickness, notes: [] }
  const span = depths[depths.length - 1]
  const gaps = gapsOf(depths).sort((a, b) => a - b)
  const finest = mean(gaps) / MAX_PLANES_PER_SLICE
  const uneven = (step: number) => [
    `The slices are unevenly spaced, with gaps from ${mm(gaps[0])} to ${mm(gaps[gaps.length - 1])}. ` +
      `They were resampled by position to ${mm(step)}.`,
  ]
  const lattice =
    latticeIndices(depths, usualGap(gaps)) ?? (gaps[0] >= finest ? latticeIndices(depths, gaps[0]) : undefined)
  if (lattice) {
    const step = span / lattice[lattice.length - 1]
    // Three wide gaps in a row are a part that was scanned in thicker slices, not lost files.
    const byDesign = gapsOf(lattice).some((steps, i, all) => steps > 1 && steps === all[i + 1] && steps === all[i + 2])
    const notes = byDesign ? uneven(step) : describeHoles(lattice, step, (index) => start + index * step)
    return { indices: lattice, step, notes }
  }
  // The finest spacing that recurs keeps the detail, while one odd gap does not swell the volume.
  const recurring = gaps.find((gap, i) => gaps[i + 1] - gap <= slack(gap)) ?? gaps[0]
  const step = span / Math.round(span / Math.max(recurring, finest))
  return { indices: depths.map((depth) => snapped(depth / step)), step, notes: uneven(step) }
}

const snapped = (index: number) => (Math.abs(index - Math.round(index)) < 1e-3 ? Math.round(index) : index)

/** The sideways shift of each slice in pixels, on a grid widened to hold them all. */
function shiftsAlong(offsets: number[], pixel: number, count: number) {
  const aligned = offsets.every((offset) => Math.abs(offset) <= slack(pixel))
  const shifts = offsets.map((offset) => (aligned ? 0 : snapped(offset / pixel)))
  const [low, high] = extremes(shifts)
  const before = Math.ceil(-low) || 0
  return { shifts: shifts.map((shift) => shift + before), before, size: before + count + Math.ceil(high) }
}

function describeShift(sideways: number, depth: number): string {
  const tilt = rounded(degrees(Math.atan2(sideways, depth)), 3)
  const cause = tilt >= 0.1 ? `sheared by a gantry tilt of ${tilt}°` : 'shifted sideways against each other'
  return `The slices are ${cause}. They were resampled by position onto a rectangular grid.`
}

function describePixelSize(header: Attributes): string[] {
  const [stated, taken] = [textOf(header.PixelSpacing), pixelSpacingOf(header)]
  if (taken && listOf(header.PixelSpacing).length === 2) return []
  const fault = stated
    ? `The pixel spacing in the header, "${stated}", is not valid.`
    : 'The images state no pixel size.'
  return [
    taken
      ? `${fault} It is read as ${taken.join(' by ')} mm.`
      : `${fault} A pixel is taken as 1 mm, so lengths, areas and volumes are not real.`,
  ]
}

/** Places parallel slices of one size, each at a position of its own. */
export function stackOf(frames: readonly Frame[]): Stack {
  const { axes, pixel, columns, rows, header, placed } = frames[0]
  const sorted = [...frames].sort((a, b) => dot(a.position, axes[2]) - dot(b.position, axes[2]))
  const first = sorted[0].position
  const [across, down, depths] = axes.map((axis) => sorted.map(({ position }) => dot(subtract(position, first), axis)))
  const [x, y] = [shiftsAlong(across, pixel[0], columns), shiftsAlong(down, pixel[1], rows)]
  const { indices, step, notes } = spaceEvenly(depths, dot(first, axes[2]), sliceStepOf(header))
  const last = sorted.length - 1
  const size = [x.size, y.size, indices[last] + 1] as const
  const voxel = [pixel[0], pixel[1], step] as const
  const before = [x.before, y.before, 0]
  const centre = axes.reduce((to, axis, i) => add(to, scale(axis, ((size[i] - 1) / 2 - before[i]) * voxel[i])), first)
  const shifted = x.size > columns || y.size > rows
  const copied = new Set(indices)
  const interpolatedSlices = range(size[2]).filter((plane) => !copied.has(plane))
  const unspaced = last > 0 && frames.some((frame) => frame.unspaced)
  const lossy = lossAmong(frames)
  const slices = sorted.map((frame, i): StackedFrame => ({ frame, at: [x.shifts[i], y.shifts[i], indices[i]] }))
  return {
    grid: { size, voxel, centre },
    axes,
    slices,
    hasGaps: notes.length > 0,
    notes: [
      ...(placed ? [] : ['The images state no position or orientation. They are taken as axial and centred.']),
      ...describePixelSize(header),
      ...(unspaced
        ? ['The images state no slice spacing. It is taken as 1 mm, so lengths across slices are not real.']
        : []),
      ...(shifted ? [describeShift(Math.hypot(across[last], down[last]), depths[last])] : []),
      ...notes,
      ...(lossy ? [LOSSY] : []),
    ],
    marks: {
      ...(lossy && { lossy: true }),
      ...(!pixelSpacingOf(header) && { pixelSizeUnknown: true }),
      ...(unspaced && { sliceSpacingUnknown: true }),
      ...(shifted && { shifted }),
      ...ownMarks(slices, interpolatedSlices),
    },
  }
}
