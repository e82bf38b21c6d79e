import { bytes } from './lanes'

// Convolution by FFT. The filter's spectrum is real, so real and imaginary parts carry separate lines: eight at once.
// The forward transform leaves its result in bit-reversed order and the inverse takes it so, so nothing is sorted.

const LINES = 8
/** Bytes of one sample: four real parts, then four imaginary ones. */
const SAMPLE: usize = 32

/** Written by `../filter.ts`. */
@unmanaged
class FilterJob {
  projections: usize
  /** The taps, laid out around a circle of `size`; `transformTaps` replaces them by their spectrum. */
  spectrum: usize
  /** cos and sin of 2πk / size, for k below size / 2. */
  turns: usize
  scratch: usize
  size: i32
  columns: i32
  rows: i32
  lineCount: i32
  linesPerTask: i32
}

// @inline
function transform(job: FilterJob, samples: usize, inverse: bool): void {
  const size = job.size
  for (let half = inverse ? 1 : size >> 1; half >= 1 && half < size; half = inverse ? half << 1 : half >> 1) {
    const gap = <usize>half * SAMPLE
    const turnStride = (<usize>(size / half)) << 2
    for (let k: usize = 0; k < <usize>half; k++) {
      const cos = v128.load32_splat(job.turns + k * turnStride)
      const sin = v128.load32_splat(job.turns + k * turnStride, 4)
      for (let at = samples + k * SAMPLE; at < samples + <usize>size * SAMPLE; at += 2 * gap) {
        const real = v128.load(at)
        const imaginary = v128.load(at, 16)
        const farReal = v128.load(at + gap)
        const farImaginary = v128.load(at + gap, 16)
        if (inverse) {
          const turnedReal = f32x4.sub(f32x4.mul(farReal, cos), f32x4.mul(farImaginary, sin))
          const turnedImaginary = f32x4.add(f32x4.mul(farReal, sin), f32x4.mul(farImaginary, cos))
          v128.store(at, f32x4.add(real, turnedReal))
          v128.store(at, f32x4.add(imaginary, turnedImaginary), 16)
          v128.store(at + gap, f32x4.sub(real, turnedReal))
          v128.store(at + gap, f32x4.sub(imaginary, turnedImaginary), 16)
        } else {
          const realGap = f32x4.sub(real, farReal)
          const imaginaryGap = f32x4.sub(imaginary, farImaginary)
          v128.store(at, f32x4.add(real, farReal))
          v128.store(at, f32x4.add(imaginary, farImaginary), 16)
          v128.store(at + gap, f32x4.add(f32x4.mul(realGap, cos), f32x4.mul(imaginaryGap, sin)))
          v128.store(at + gap, f32x4.sub(f32x4.mul(imaginaryGap, cos), f32x4.mul(realGap, sin)), 16)
        }
      }
    }
  }
}

export function transformTaps(job: FilterJob): void {
  for (let k = 0; k < job.size; k++) store<f32>(job.scratch + <usize>k * SAMPLE, load<f32>(job.spectrum + bytes(k)))
  transform(job, job.scratch, false)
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
    transform(job, samples, false)
    for (let k = 0; k < job.size; k++) {
      const gain = v128.load32_splat(job.spectrum + bytes(k))
      const at = samples + <usize>k * SAMPLE
      v128.store(at, f32x4.mul(gain, v128.load(at)))
      v128.store(at, f32x4.mul(gain, v128.load(at, 16)), 16)
    }
    transform(job, samples, true)
    exchange(job, samples, first, count, false)
  }
}
