import { binsOf, LINE_STRIDE, type LinePlan } from '../../../core/geometry/pet/line-plan'
import type { TimeKernel } from '../../../core/geometry/pet/time-kernel'

/** The slabs along a line. One more cell holds those that a view's phase pushes past the end. */
export const slabsOf = ({ volume, slabRows, cellRows, time }: LinePlan): number =>
  Math.max(...slabRows.map((rows, axis) => Math.ceil((volume[axis] + (time ? cellRows[axis] : 0)) / rows)))

/** What `WEIGHTS` reads: its `tables`, and the first fields of its `Parameters`. `more` is a last table, for a kernel's own use. */
export function lineTables(plan: LinePlan, kernel: TimeKernel | undefined = plan.time, more: Iterable<number> = []) {
  const { views, bins, segments, runs, slabRows, cellRows, volume, sinogram, time } = plan
  const [ny, nx, nz] = volume
  const parts = [
    views,
    bins,
    segments,
    runs,
    kernel ? [kernel.entriesPerMm, kernel.entriesPerBin, ...kernel.shares, 0] : [],
  ]
  let length = 0
  const starts = parts.map((part) => (length += part.length))
  const sizes = [nx, ny, nz, binsOf(plan), sinogram[2], segments.length / LINE_STRIDE.segment, slabsOf(plan)]
  return {
    tables: Float32Array.from([...parts, more].flatMap((part) => [...part])),
    parameters: [...sizes, ...slabRows, ...cellRows, time?.bins ?? 1, (kernel?.shares.length ?? 0) >> 1, ...starts],
  }
}

/** The records in `tables` are those of core/geometry/pet/line-plan.ts. Every kernel takes its weights from these functions. */
export const WEIGHTS = /* wgsl */ `
  struct Parameters {
    nx: i32, ny: i32, nz: i32, bins: i32,
    planes: i32, segments: i32, slabs: i32, slabRowsY: i32,
    slabRowsX: i32, cellRowsY: i32, cellRowsX: i32, timeBins: i32,
    middleEntry: i32, binsAt: i32, segmentsAt: i32, runsAt: i32,
    kernelAt: i32, moreAt: i32, first: i32, count: i32,
    offset: i32, firstY: i32, endY: i32,
  }

  fn record(at: i32) -> vec4f { return vec4f(tables[at], tables[at + 1], tables[at + 2], tables[at + 3]); }

  struct View { alongY: bool, across: vec3f, depth: vec3f, area: f32, rows: i32, slabRows: i32, cellRows: i32, phase: i32 }

  fn viewAt(index: i32) -> View {
    let head = record(${LINE_STRIDE.view} * index);
    let tail = record(${LINE_STRIDE.view} * index + 4);
    let alongY = head.x == 0.0;
    let rows = select(vec3i(p.nx, p.slabRowsX, p.cellRowsX), vec3i(p.ny, p.slabRowsY, p.cellRowsY), alongY);
    return View(alongY, head.yzw, tail.xyz, tail.w, rows.x, rows.y, rows.z, i32(tables[${LINE_STRIDE.view} * index + 8]));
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

  // The first row of a slab or a cell, and the one after its last.
  fn rowsOf(view: View, index: i32, size: i32) -> vec2i {
    return clamp(vec2i(index, index + 1) * size - view.phase, vec2i(0), vec2i(view.rows));
  }

  fn slabOf(view: View, row: i32) -> i32 { return (row + view.phase) / view.slabRows; }

  fn middleDepth(view: View, bin: vec4f, rows: vec2i) -> f32 {
    return dot(view.depth, vec3f((bin.x + bin.y) * 0.5, f32(rows.x + rows.y - 1) * 0.5, 1.0));
  }

  fn alongLine(view: View, bin: vec4f, slab: i32) -> f32 {
    return clamp(middleDepth(view, bin, rowsOf(view, slab, view.slabRows)) * bin.z, -1.0, 1.0);
  }

  fn firstSample(segment: vec4f, along: f32) -> f32 { return (f32(p.nz) - segment.y * segment.z) * 0.5 + along * segment.w; }

  fn stretchOf(bin: vec4f, segment: vec4f) -> f32 { return length(vec2f(1.0, bin.w * segment.w)); }

  fn lengthScale(view: View, bin: vec4f, segment: vec4f) -> f32 {
    return view.area * stretchOf(bin, segment) / ((bin.y - bin.x) * segment.z);
  }

  // The time kernel, so many entries from its middle.
  fn kernelAt(entries: f32) -> f32 {
    let at = clamp(f32(p.middleEntry) + entries, 0.0, f32(2 * p.middleEntry));
    return mix(tables[p.kernelAt + 2 + i32(at)], tables[p.kernelAt + 3 + i32(at)], fract(at));
  }

  // The share of a slab that a time bin takes.
  fn timeShare(view: View, bin: vec4f, segment: vec4f, slab: i32, time: i32) -> f32 {
    if (p.middleEntry == 0) { return 1.0; }
    let cell = rowsOf(view, slab * view.slabRows / view.cellRows, view.cellRows);
    let place = middleDepth(view, bin, cell) * stretchOf(bin, segment) * tables[p.kernelAt];
    return kernelAt(place + (f32(time) - 0.5 * f32(p.timeBins - 1)) * tables[p.kernelAt + 1]);
  }`
