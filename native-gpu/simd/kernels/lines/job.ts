// `../../lines.ts` writes the job and sizes the scratch memory. The other records are those of core/geometry/pet/line-plan.ts.

@unmanaged
export class LineJob {
  volume: usize
  sinogram: usize
  views: usize
  bins: usize
  segments: usize
  runs: usize
  shares: usize
  scratch: usize
  scratchBytes: usize
  /** Offsets in a thread's scratch memory, which starts with a slab's voxels and weights. */
  columnAt: usize
  samplesAt: usize
  stripAt: usize
  /** The size of one set of samples. With time bins, a set for each follows the first. */
  samplesBytes: usize
  viewCount: i32
  binCount: i32
  planeCount: i32
  segmentCount: i32
  nx: i32
  ny: i32
  nz: i32
  slabRowsY: i32
  slabRowsX: i32
  cellRowsY: i32
  cellRowsX: i32
  /** Slices kept on each side of a column, a multiple of 4. */
  margin: i32
  /** For the back projector, which takes the views of one axis at a time. */
  axis: i32
  rowsPerTask: i32
  /** 0 without time of flight. */
  timeBins: i32
  middleEntry: i32
  entriesPerBin: i32
  entriesPerMm: f32
}

/** The `sinogram` of its lines holds a value for each event. */
@unmanaged
export class EventJob {
  lines: LineJob
  bins: usize
  places: usize
  segmentOf: usize
  shares: usize
  count: i32
  middleEntry: i32
  entriesPerMm: f32
}

@unmanaged
export class LineView {
  axis: f32
  acrossPerMm: f32
  acrossPerRow: f32
  across: f32
  depthPerMm: f32
  depthPerRow: f32
  depth: f32
  area: f32
  phase: f32
  spare0: f32
  spare1: f32
  spare2: f32
}

@unmanaged
export class Bin {
  low: f32
  high: f32
  perHalfChord: f32
  rise: f32
}

@unmanaged
export class Segment {
  firstPlane: f32
  planes: f32
  step: f32
  difference: f32
}

// @inline
export function recordAt<T>(table: usize, index: i32): T {
  return changetype<T>(table + <usize>index * offsetof<T>())
}
