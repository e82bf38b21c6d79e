import type { Kernel } from '../kernels'

// Each direction is two gathers that meet in columns, indexed view, bin, slab, slice. The records in `tables` are those
// of core/pet/line-plan.ts, and both directions take their weights from the same functions.
const SHARED = /* wgsl */ `
  struct Parameters {
    nx: i32, ny: i32, nz: i32, bins: i32,
    planes: i32, segments: i32, slabs: i32, slabRowsY: i32,
    slabRowsX: i32, binsAt: i32, segmentsAt: i32, runsAt: i32,
    firstView: i32, views: i32, offset: i32, firstY: i32,
    endY: i32,
  }

  fn record(at: i32) -> vec4f { return vec4f(tables[at], tables[at + 1], tables[at + 2], tables[at + 3]); }

  struct View { alongY: bool, across: vec3f, depth: vec3f, area: f32, rows: i32, slabRows: i32 }

  fn viewAt(index: i32) -> View {
    let head = record(8 * (p.firstView + index));
    let tail = record(8 * (p.firstView + index) + 4);
    let alongY = head.x == 0.0;
    return View(alongY, head.yzw, tail.xyz, tail.w, select(p.nx, p.ny, alongY), select(p.slabRowsX, p.slabRowsY, alongY));
  }

  fn binAt(index: i32) -> vec4f { return record(p.binsAt + 4 * index); }

  fn segmentAt(index: i32) -> vec4f { return record(p.segmentsAt + 4 * index); }

  fn runOf(alongY: bool, row: i32) -> vec2f {
    let at = p.runsAt + 2 * select(p.ny + row, row, alongY);
    return vec2f(tables[at], tables[at + 1]);
  }

  // Where a bin's strip enters and leaves a row, in voxels.
  fn stripIn(view: View, bin: vec4f, row: i32) -> vec2f {
    let edges = view.across.x * bin.xy + view.across.z + view.across.y * f32(row);
    return vec2f(min(edges.x, edges.y), max(edges.x, edges.y));
  }

  fn share(strip: vec2f, voxel: i32) -> f32 {
    return max(min(strip.y, f32(voxel + 1)) - max(strip.x, f32(voxel)), 0.0);
  }

  fn alongLine(view: View, bin: vec4f, slab: i32) -> f32 {
    let first = slab * view.slabRows;
    let middle = f32(first + min(first + view.slabRows, view.rows) - 1) * 0.5;
    return clamp(dot(view.depth, vec3f((bin.x + bin.y) * 0.5, middle, 1.0)) * bin.z, -1.0, 1.0);
  }

  fn firstSample(segment: vec4f, along: f32) -> f32 { return (f32(p.nz) - segment.y * segment.z) * 0.5 + along * segment.w; }

  fn lengthScale(view: View, bin: vec4f, segment: vec4f) -> f32 {
    let slope = bin.w * segment.w;
    return view.area * sqrt(1.0 + slope * slope) / ((bin.y - bin.x) * segment.z);
  }`

const kernel = (code: string): Kernel => ({
  workgroup: 'lines',
  buffers: [{ name: 'tables' }, { name: 'source' }, { name: 'sink', writable: true }],
  code: SHARED + code,
})

const COLUMN_THREAD = /* wgsl */ `
  let line = i32(thread) / (p.nz * p.slabs);
  if (line >= p.views * p.bins) { return; }
  let slice = i32(thread) % p.nz;
  let slab = i32(thread) / p.nz % p.slabs;
  let view = viewAt(line / p.bins);
  let bin = binAt(line % p.bins);`

export const VOLUME_TO_COLUMNS = kernel(/* wgsl */ `
  fn run(thread: u32) {
    ${COLUMN_THREAD}
    let rows = select(vec2i(0, p.nx), vec2i(p.firstY, p.endY), view.alongY);
    let voxels = select(vec2i(p.firstY, p.endY), vec2i(0, p.nx), view.alongY);
    var sum = 0.0;
    for (var row = max(slab * view.slabRows, rows.x); row < min((slab + 1) * view.slabRows, rows.y); row++) {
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
    let line = i32(thread) / p.planes;
    if (line >= p.views * p.bins) { return; }
    let view = viewAt(line / p.bins);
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
    for (var slab = 0; slab * view.slabRows < view.rows; slab++) {
      let column = (line * p.slabs + slab) * p.nz;
      let start = firstSample(segment, alongLine(view, bin, slab));
      let first = i32(floor(start) + (plane - segment.x) * segment.z);
      for (var slice = first; slice < first + i32(segment.z); slice++) {
        let at = column + clamp(vec2i(slice, slice + 1), vec2i(0), vec2i(p.nz - 1));
        sum += mix(source[at.x], source[at.y], fract(start));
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
      let planes = p.offset + line * p.planes + i32(segment.x);
      var part = 0.0;
      for (var at = max(lowest - 1, first); at < min(highest + 1, first + i32(segment.y * segment.z)); at++) {
        let weight = select(0.0, 1.0 - fract(start), at >= lowest) + select(0.0, fract(start), at < highest);
        part += weight * source[planes + ((at - first) >> u32(segment.z - 1.0))];
      }
      sum += part * lengthScale(view, bin, segment);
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
    for (var turn = 0; turn < p.views; turn++) {
      let view = viewAt(turn);
      let row = select(x, y, view.alongY);
      let voxel = select(y, x, view.alongY);
      let sides = (f32(voxel) + vec2f(0.0, 1.0) - view.across.z - view.across.y * f32(row)) / view.across.x;
      for (var index = binHolding(min(sides.x, sides.y)); index < p.bins; index++) {
        let bin = binAt(index);
        if (bin.x > max(sides.x, sides.y)) { break; }
        let at = ((turn * p.bins + index) * p.slabs + row / view.slabRows) * p.nz + slices;
        sum += share(stripIn(view, bin, row), voxel) * vec4f(source[at.x], source[at.y], source[at.z], source[at.w]);
      }
    }
    let column = ((y - p.firstY) * p.nx + x) * p.nz + slice;
    for (var lane = 0; slice + lane * groups < p.nz; lane++) { sink[column + lane * groups] += sum[lane]; }
  }`)
