import type { Kernel } from '../kernels'
import { WEIGHTS } from './weights'

// Each direction is two gathers that meet in columns, indexed view, bin, slab, slice.

const kernel = (code: string): Kernel => ({
  workgroup: 'lines',
  buffers: [{ name: 'tables' }, { name: 'source' }, { name: 'sink', writable: true }],
  code: WEIGHTS + code,
})

const COLUMN_THREAD = /* wgsl */ `
  let line = i32(thread) / (p.nz * p.slabs);
  if (line >= p.count * p.bins) { return; }
  let slice = i32(thread) % p.nz;
  let slab = i32(thread) / p.nz % p.slabs;
  let view = viewAt(p.first + line / p.bins);
  let bin = binAt(line % p.bins);`

export const VOLUME_TO_COLUMNS = kernel(/* wgsl */ `
  fn run(thread: u32) {
    ${COLUMN_THREAD}
    let rows = select(vec2i(0, p.nx), vec2i(p.firstY, p.endY), view.alongY);
    let voxels = select(vec2i(p.firstY, p.endY), vec2i(0, p.nx), view.alongY);
    var sum = 0.0;
    let own = rowsOf(view, slab, view.slabRows);
    for (var row = max(own.x, rows.x); row < min(own.y, rows.y); row++) {
      let strip = stripIn(view, bin, row);
      let within = runOf(view.alongY, row);
      let end = min(i32(ceil(min(strip.y, within.y))), voxels.y);
      for (var voxel = max(i32(max(strip.x, within.x)), voxels.x); voxel < end; voxel++) {
        let at = select(vec2i(row, voxel), vec2i(voxel, row), view.alongY);
        sum += share(strip, voxel) * source[((at.y - p.firstY) * p.nx + at.x) * p.nz + slice];
      }
    }
    sink[thread] += sum;
  }`)

export const COLUMNS_TO_SINOGRAM = kernel(/* wgsl */ `
  fn run(thread: u32) {
    let timed = i32(thread) / p.planes;
    let turn = timed / (p.bins * p.timeBins);
    if (turn >= p.count) { return; }
    let line = turn * p.bins + timed % p.bins;
    let view = viewAt(p.first + turn);
    let bin = binAt(line % p.bins);
    let plane = f32(i32(thread) % p.planes);
    // Every thread takes the same steps. Chromium 114's SwiftShader gets a search that ends early wrong.
    var index = 0;
    for (var step = 1 << u32(firstLeadingBit(p.segments)); step > 0; step /= 2) {
      let next = min(index + step, p.segments - 1);
      index = select(index, next, tables[p.segmentsAt + 4 * next] <= plane);
    }
    let segment = segmentAt(index);
    var sum = 0.0;
    for (var slab = 0; slab <= slabOf(view, view.rows - 1); slab++) {
      let weight = timeShare(view, bin, segment, slab, timed / p.bins % p.timeBins);
      let column = (line * p.slabs + slab) * p.nz;
      let start = firstSample(segment, alongLine(view, bin, slab));
      let first = i32(floor(start) + (plane - segment.x) * segment.z);
      for (var slice = first; slice < first + select(0, i32(segment.z), weight > 0.0); slice++) {
        let at = column + clamp(vec2i(slice, slice + 1), vec2i(0), vec2i(p.nz - 1));
        sum += weight * mix(source[at.x], source[at.y], fract(start));
      }
    }
    sink[p.offset + i32(thread)] += sum * lengthScale(view, bin, segment);
  }`)

export const SINOGRAM_TO_COLUMNS = kernel(/* wgsl */ `
  fn run(thread: u32) {
    ${COLUMN_THREAD}
    let along = alongLine(view, bin, slab);
    // The end slices stand for all that lies beyond them.
    let lowest = select(slice, -65536, slice == 0);
    let highest = select(slice, 65536, slice == p.nz - 1);
    var sum = 0.0;
    for (var index = 0; index < p.segments; index++) {
      let segment = segmentAt(index);
      let start = firstSample(segment, along);
      let first = i32(floor(start));
      for (var time = 0; time < p.timeBins; time++) {
        let scale = timeShare(view, bin, segment, slab, time) * lengthScale(view, bin, segment);
        let planes = p.offset + ((line / p.bins * p.timeBins + time) * p.bins + line % p.bins) * p.planes + i32(segment.x);
        let end = first + select(0, i32(segment.y * segment.z), scale > 0.0);
        for (var at = max(lowest - 1, first); at < min(highest + 1, end); at++) {
          let weight = select(0.0, 1.0 - fract(start), at >= lowest) + select(0.0, fract(start), at < highest);
          sum += scale * weight * source[planes + ((at - first) >> u32(segment.z - 1.0))];
        }
      }
    }
    sink[thread] = sum;
  }`)

export const COLUMNS_TO_VOLUME = kernel(/* wgsl */ `
  fn binHolding(offset: f32) -> i32 {
    var low = 0;
    var high = p.bins - 1;
    while (low < high) {
      let middle = (low + high) >> 1u;
      if (tables[p.binsAt + 4 * middle + 1] < offset) { low = middle + 1; } else { high = middle; }
    }
    return low;
  }

  // A thread takes four slices, which share the search for their bins. Its neighbours take the slices next to those.
  fn run(thread: u32) {
    let groups = (p.nz + 3) / 4;
    let slice = i32(thread) % groups;
    let x = i32(thread) / groups % p.nx;
    let y = i32(thread) / (groups * p.nx) + p.firstY;
    if (y >= p.endY) { return; }
    let within = runOf(true, y);
    if (f32(x) < within.x || f32(x) >= within.y) { return; }
    let slices = min(slice + groups * vec4i(0, 1, 2, 3), vec4i(p.nz - 1));
    var sum = vec4f();
    for (var turn = 0; turn < p.count; turn++) {
      let view = viewAt(p.first + turn);
      let row = select(x, y, view.alongY);
      let voxel = select(y, x, view.alongY);
      let sides = (f32(voxel) + vec2f(0.0, 1.0) - view.across.z - view.across.y * f32(row)) / view.across.x;
      for (var index = binHolding(min(sides.x, sides.y)); index < p.bins; index++) {
        let bin = binAt(index);
        if (bin.x > max(sides.x, sides.y)) { break; }
        let at = ((turn * p.bins + index) * p.slabs + slabOf(view, row)) * p.nz + slices;
        sum += share(stripIn(view, bin, row), voxel) * vec4f(source[at.x], source[at.y], source[at.z], source[at.w]);
      }
    }
    let column = ((y - p.firstY) * p.nx + x) * p.nz + slice;
    for (var lane = 0; slice + lane * groups < p.nz; lane++) { sink[column + lane * groups] += sum[lane]; }
  }`)
