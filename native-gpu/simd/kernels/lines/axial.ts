import { addRun, addTo, bytes, multiplyAdd, zipHigh, zipLow } from '../lanes'
import { Bin, LineJob, LineView, recordAt, Segment } from './job'

// The part of a weight that lies along z. A bin's planes are held as samples one slice apart, a run for each segment.

/** Zeros before each run of samples, and after the last. */
const GAP = 8

// @inline
export function sampleCount(segment: Segment): i32 {
  return <i32>(segment.planes * segment.step)
}

// @inline
export function firstRun(samples: usize): usize {
  return samples + bytes(GAP)
}

/** Runs are shared among time bins 16 samples at a time. */
// @inline
export function runBytes(job: LineJob, segment: Segment): usize {
  const spare = job.timeBins > 0 ? 15 : 3
  return bytes(((sampleCount(segment) + spare) & ~spare) + GAP)
}

// @inline
export function clearSamples(from: usize, end: usize): void {
  for (let at = from; at < end; at += 16) v128.store(at, f32x4.splat(0))
}

/** The slice, with its fraction, of a segment's first sample. `along` runs from -1 to 1 between the two crystals. */
// @inline
function firstSample(job: LineJob, segment: Segment, along: f32): f32 {
  return (<f32>job.nz - segment.planes * segment.step) * 0.5 + along * segment.difference
}

/** The length of the oblique line over that of its shadow in the plane. */
// @inline
export function stretchOf(bin: Bin, segment: Segment): f32 {
  const slope = bin.rise * segment.difference
  return sqrt<f32>(1 + slope * slope)
}

/** From shares of voxels to millimetres of the oblique line. */
// @inline
export function lengthScale(view: LineView, bin: Bin, segment: Segment): v128 {
  return f32x4.splat((view.area * stretchOf(bin, segment)) / ((bin.high - bin.low) * segment.step))
}

/** In mm from the line's middle, towards its second end. */
// @inline
export function depthOfRow(view: LineView, bin: Bin, row: f32): f32 {
  return view.depthPerMm * (bin.low + bin.high) * 0.5 + view.depthPerRow * row + view.depth
}

// @inline
export function middleDepth(view: LineView, bin: Bin, firstRow: i32, endRow: i32): f32 {
  return depthOfRow(view, bin, <f32>(firstRow + endRow - 1) * 0.5)
}

/** Where a line is, between its crystals, in the middle of a slab. */
// @inline
export function alongLine(view: LineView, bin: Bin, firstRow: i32, endRow: i32): f32 {
  return min<f32>(max<f32>(middleDepth(view, bin, firstRow, endRow) * bin.perHalfChord, -1), 1)
}

/** Adds a slab's column to the samples. The end slices stand for all that lies beyond them. */
export function sampleColumn(job: LineJob, along: f32, column: usize, samples: usize): void {
  const top = column + bytes(job.nz)
  const lowest = v128.load32_splat(column)
  const highest = v128.load32_splat(top - 4)
  for (let at: usize = 0; at < bytes(job.margin); at += 16) {
    v128.store(column - 16 - at, lowest)
    v128.store(top + at, highest)
  }
  let run = firstRun(samples)
  for (let index = 0; index < job.segmentCount; index++) {
    const segment = recordAt<Segment>(job.segments, index)
    const start = firstSample(job, segment, along)
    const upper = f32x4.splat(start - floor(start))
    const lower = f32x4.sub(f32x4.splat(1), upper)
    let source = column + bytes(<i32>floor(start))
    for (let at = run, end = run + bytes(sampleCount(segment)); at < end; at += 16, source += 16)
      addTo(at, multiplyAdd(lower, v128.load(source), f32x4.mul(upper, v128.load(source, 4))))
    run += runBytes(job, segment)
  }
}

/** The transpose: makes a slab's column from the samples. */
export function spreadSamples(job: LineJob, along: f32, column: usize, samples: usize): void {
  const top = column + bytes(job.nz)
  clearSamples(column - bytes(job.margin), top + bytes(job.margin))
  let run = firstRun(samples)
  let lowest = 0
  let highest = job.nz - 1
  for (let index = 0; index < job.segmentCount; index++) {
    const segment = recordAt<Segment>(job.segments, index)
    const start = firstSample(job, segment, along)
    const upper = f32x4.splat(start - floor(start))
    const lower = f32x4.sub(f32x4.splat(1), upper)
    const first = <i32>floor(start)
    const last = first + sampleCount(segment)
    let source = run - bytes((first & 3) + 1)
    for (let at = column + bytes(first & ~3), end = column + bytes(last); at <= end; at += 16, source += 16)
      addTo(at, multiplyAdd(upper, v128.load(source), f32x4.mul(lower, v128.load(source, 4))))
    lowest = min(lowest, first)
    highest = max(highest, last)
    run += runBytes(job, segment)
  }
  for (let slice = lowest; slice < 0; slice++) store<f32>(column, load<f32>(column) + load<f32>(column + bytes(slice)))
  for (let slice = job.nz; slice <= highest; slice++)
    store<f32>(top - 4, load<f32>(top - 4) + load<f32>(column + bytes(slice)))
}

/** Adds the samples to a bin's planes, and clears them. */
export function storePlanes(job: LineJob, view: LineView, bin: Bin, samples: usize, planes: usize): void {
  let run = firstRun(samples)
  for (let index = 0; index < job.segmentCount; index++) {
    const segment = recordAt<Segment>(job.segments, index)
    const scale = lengthScale(view, bin, segment)
    const paired = segment.step === 2
    for (let at: usize = 0, end = bytes(<i32>segment.planes); at < end; at += 16) {
      let sum = v128.load(run + (paired ? 2 * at : at))
      if (paired) {
        const next = v128.load(run + 2 * at, 16)
        sum = f32x4.add(v128.shuffle<f32>(sum, next, 0, 2, 4, 6), v128.shuffle<f32>(sum, next, 1, 3, 5, 7))
      }
      v128.store(run + at, f32x4.mul(sum, scale))
    }
    addRun(planes + bytes(<i32>segment.firstPlane), run, <i32>segment.planes)
    const next = run + runBytes(job, segment)
    clearSamples(run, next)
    run = next
  }
}

/** The transpose: makes the samples from a bin's planes. */
export function loadPlanes(job: LineJob, view: LineView, bin: Bin, samples: usize, planes: usize): void {
  let run = firstRun(samples)
  for (let index = 0; index < job.segmentCount; index++) {
    const segment = recordAt<Segment>(job.segments, index)
    const scale = lengthScale(view, bin, segment)
    const source = planes + bytes(<i32>segment.firstPlane)
    const paired = segment.step === 2
    for (let at: usize = 0, end = bytes(<i32>segment.planes); at < end; at += 16) {
      const values = f32x4.mul(v128.load(source + at), scale)
      if (paired) {
        v128.store(run + 2 * at, zipLow(values, values))
        v128.store(run + 2 * at, zipHigh(values, values), 16)
      } else v128.store(run + at, values)
    }
    const end = run + bytes(sampleCount(segment))
    v128.store(end, f32x4.splat(0))
    v128.store(end, f32x4.splat(0), 16)
    run += runBytes(job, segment)
  }
}
