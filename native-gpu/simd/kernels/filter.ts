import { forwardFft, inverseFft, SAMPLE } from './fft'
import { bytes } from './lanes'

// Convolution by FFT. The filter's spectrum is real, so real and imaginary parts carry separate lines: eight at once.

const LINES = 8

/** Written by `../filter.ts`. */
@unmanaged
class FilterJob {
  projections: usize
  /** The taps, laid out around a circle of `size`; `transformTaps` replaces them by their spectrum. */
  spectrum: usize
  /** cos and sin of 2πk / size, for k below size. */
  turns: usize
  scratch: usize
  size: i32
  columns: i32
  rows: i32
  lineCount: i32
  linesPerTask: i32
}

export function transformTaps(job: FilterJob): void {
  for (let k = 0; k < job.size; k++) store<f32>(job.scratch + <usize>k * SAMPLE, load<f32>(job.spectrum + bytes(k)))
  forwardFft(job.scratch, job.size, job.turns)
  for (let k = 0; k < job.size; k++) {
    store<f32>(job.spectrum + bytes(k), load<f32>(job.scratch + <usize>k * SAMPLE) / <f32>job.size)
  }
}

/** Copies `count` detector rows, counted through all views from `first`, into the samples' lanes or back. */
// @inline
function exchange(job: FilterJob, samples: usize, first: i32, count: i32, inward: bool): void {
  const stride = bytes(job.rows)
  const adjacent = count === LINES && (first % job.rows) + LINES <= job.rows
  const passes = adjacent ? 1 : count
  for (let lane = 0; lane < passes; lane++) {
    const line = first + lane
    let pixel = job.projections + bytes((line / job.rows) * job.columns * job.rows + (line % job.rows))
    const end = samples + <usize>job.columns * SAMPLE
    for (let sample = samples + bytes(lane); sample < end; sample += SAMPLE, pixel += stride) {
      const target = inward ? sample : pixel
      const source = inward ? pixel : sample
      if (adjacent) {
        v128.store(target, v128.load(source))
        v128.store(target, v128.load(source, 16), 16)
      } else store<f32>(target, load<f32>(source))
    }
  }
}

export function filterColumns(job: FilterJob, task: i32, thread: i32): void {
  const sampleBytes = <usize>job.size * SAMPLE
  const samples = job.scratch + <usize>thread * sampleBytes
  const end = min((task + 1) * job.linesPerTask, job.lineCount)
  for (let first = task * job.linesPerTask; first < end; first += LINES) {
    const count = min(LINES, end - first)
    memory.fill(samples, 0, sampleBytes)
    exchange(job, samples, first, count, true)
    forwardFft(samples, job.size, job.turns)
    for (let k = 0; k < job.size; k++) {
      const gain = v128.load32_splat(job.spectrum + bytes(k))
      const at = samples + <usize>k * SAMPLE
      v128.store(at, f32x4.mul(gain, v128.load(at)))
      v128.store(at, f32x4.mul(gain, v128.load(at, 16)), 16)
    }
    inverseFft(samples, job.size, job.turns)
    exchange(job, samples, first, count, false)
  }
}
