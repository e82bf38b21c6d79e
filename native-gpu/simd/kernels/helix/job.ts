// `../../helix.ts` writes this record: keep the two in step. core/geometry/helix-plan.ts explains the fields.

@unmanaged
export class HelixJob {
  /** At the first slice of this run. */
  volume: usize
  projections: usize
  /** Indexed direction, layer, column, slice. */
  table: usize
  scratch: usize
  scratchBytes: usize
  fans: usize
  trust: usize
  /** For each direction and pass, the index of its view, or -1. */
  views: usize
  /** Four lists of `listBytes`, with a float for each direction: acrossX, acrossY, first column and first layer. */
  lists: usize
  listBytes: usize
  directions: i32
  passes: i32
  columns: i32
  rows: i32
  tableColumns: i32
  layers: i32
  nx: i32
  ny: i32
  nz: i32
  /** In this run. */
  slices: i32
  centreX: f32
  centreY: f32
  firstZ: f32
  dx: f32
  dy: f32
  dz: f32
  radius: f32
  columnSpacing: f32
  layerSpacing: f32
  taper: f32
  minOverlap: f32
}

@unmanaged
export class Fan {
  sourceZ: f32
  rowCentre: f32
  rowHeight: f32
  widening: f32
}
