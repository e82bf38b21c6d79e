import type { Kernel, StorageBinding } from '../kernels'
import { WEIGHTS } from './weights'

// A thread is an event. `events` holds their bins, and after them the bits of their places.

/** Runs `visit` on each voxel `at` that the event weighs, within the rows of y that are bound. */
const walk = (visit: string) => /* wgsl */ `
  if (i32(thread) >= p.count) { return; }
  let event = p.first + i32(thread);
  let line = events[event] / p.planes;
  let plane = events[event] % p.planes;
  let view = viewAt(line / p.bins);
  let bin = binAt(line % p.bins);
  let segment = segmentAt(i32(tables[p.moreAt + plane]));
  let perMm = stretchOf(bin, segment) * tables[p.kernelAt];
  let entry = middleDepth(view, bin, vec2i(0, 1)) * perMm + bitcast<f32>(events[p.offset + event]) * tables[p.kernelAt];
  let perRow = view.depth.y * perMm;
  let ends = (vec2f(-1.0, 1.0) * f32(p.middleEntry) - entry) / perRow;
  let rows = select(vec2i(0, p.nx), vec2i(p.firstY, p.endY), view.alongY);
  let voxels = select(vec2i(p.firstY, p.endY), vec2i(0, p.nx), view.alongY);
  var sum = 0.0;
  for (var row = max(i32(ceil(min(ends.x, ends.y))), rows.x); row < min(i32(floor(max(ends.x, ends.y))) + 1, rows.y); row++) {
    let scale = kernelAt(entry + perRow * f32(row)) * lengthScale(view, bin, segment);
    let start = firstSample(segment, alongLine(view, bin, slabOf(view, row)));
    let first = i32(floor(start) + (f32(plane) - segment.x) * segment.z);
    let strip = stripIn(view, bin, row);
    let within = runOf(view.alongY, row);
    let end = min(i32(ceil(min(strip.y, within.y))), voxels.y);
    for (var voxel = max(i32(max(strip.x, within.x)), voxels.x); voxel < end; voxel++) {
      let column = select(vec2i(row, voxel), vec2i(voxel, row), view.alongY);
      for (var step = 0; step <= i32(segment.z); step++) {
        let height = select(0.0, 1.0 - fract(start), step < i32(segment.z)) + select(0.0, fract(start), step > 0);
        let weight = scale * share(strip, voxel) * height;
        let at = ((column.y - p.firstY) * p.nx + column.x) * p.nz + clamp(first + step, 0, p.nz - 1);
        ${visit}
      }
    }
  }`

const kernel = (buffers: StorageBinding[], code: string): Kernel => ({
  workgroup: 'lines',
  buffers: [{ name: 'tables' }, { name: 'events', element: 'i32' }, ...buffers],
  code: WEIGHTS + code,
})

export const VOLUME_TO_EVENTS = kernel(
  [{ name: 'volume' }, { name: 'values', writable: true }],
  /* wgsl */ `
  fn run(thread: u32) {
    ${walk('sum += weight * volume[at];')}
    values[event] += sum;
  }`,
)

// WebGPU has only integer atomics, so the back projection is summed in fixed point, which also makes it the same in
// any order. The values of OSEM span many powers of ten, so a sum has 64 bits, and the largest value is at bit 30.

const atomics = (...names: string[]) => names.map((name) => ({ name, writable: true, element: 'atomic<u32>' }))

const UNIT = /* wgsl */ `
  fn unit() -> f32 { return max(bitcast<f32>(peak[0]) / 1073741824.0, 1e-37); }`

/** The bits of floats above 0 are ordered as the floats are. */
export const PEAK_VALUE: Kernel = {
  workgroup: 'lines',
  buffers: [{ name: 'values' }, ...atomics('peak')],
  code: /* wgsl */ `
  struct Parameters { count: u32 }
  fn run(thread: u32) {
    if (thread >= p.count) { return; }
    let bits = bitcast<u32>(abs(values[thread]));
    if (bits > atomicLoad(&peak[0])) { atomicMax(&peak[0], bits); }
  }`,
}

export const EVENTS_TO_SUMS = kernel(
  [{ name: 'values' }, { name: 'peak', element: 'u32' }, ...atomics('low', 'high')],
  /* wgsl */ `
  ${UNIT}
  fn add(at: i32, value: f32) {
    let size = round(abs(value));
    let upper = floor(size / 4294967296.0);
    var words = vec2u(u32(size - upper * 4294967296.0), u32(upper));
    if (value < 0.0) { words = vec2u(0u - words.x, ~words.y + u32(words.x == 0u)); }
    let before = atomicAdd(&low[at], words.x);
    let carried = words.y + u32(before + words.x < before);
    if (carried != 0u) { atomicAdd(&high[at], carried); }
  }

  fn run(thread: u32) {
    ${walk('add(at, weight * (values[event] / unit()));')}
  }`,
)

export const SUMS_TO_VOLUME: Kernel = {
  workgroup: 'lines',
  buffers: [...['peak', 'low', 'high'].map((name) => ({ name, element: 'u32' })), { name: 'volume', writable: true }],
  code: /* wgsl */ `
  struct Parameters { count: u32 }
  ${UNIT}
  fn run(thread: u32) {
    if (thread >= p.count) { return; }
    // With the lower word taken as signed, a small sum below 0 keeps its digits.
    let upper = bitcast<i32>(high[thread] + (low[thread] >> 31u));
    volume[thread] += (f32(upper) * 4294967296.0 + f32(bitcast<i32>(low[thread]))) * unit();
  }`,
}
