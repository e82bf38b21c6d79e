import { MIN_OVERLAP, TAPER } from '../../../core/geometry/helix-plan'
import type { Kernel } from '../kernels'

/** `numbers` holds a plan's fans, trust, views by pass, and for each direction its vector, first column and first layer. */
const COMMON = /* wgsl */ `
  struct Parameters {
    origin: vec3f, firstDirection: u32,
    voxel: vec3f, directions: u32,
    spacing: vec2f, tableColumns: u32, layers: u32,
    trustAt: u32, viewsAt: u32, directionsAt: u32, passes: u32,
    columns: u32, rows: u32, width: u32, height: u32,
    firstSlice: u32, slices: u32, projectionOffset: u32, firstLine: u32,
    lines: u32,
  }

  fn fourAt(at: u32) -> vec4f {
    return vec4f(numbers[at], numbers[at + 1u], numbers[at + 2u], numbers[at + 3u]);
  }`

/** A thread makes one slice of the table, at one column and layer of a direction. */
export const FILL_LAYERS: Kernel = {
  workgroup: 'back',
  buffers: [{ name: 'numbers' }, { name: 'source' }, { name: 'sink', writable: true }],
  code: /* wgsl */ `
    ${COMMON}
    const ENDLESS = 1e9;

    struct Window { middle: f32, halfHeight: f32, rowHeight: f32, trust: f32 }

    // One that is not there has no trust.
    fn windowOf(direction: u32, index: u32, column: u32, depth: f32) -> Window {
      if (index >= p.passes) { return Window(); }
      let entry = direction * p.passes + index;
      let fan = fourAt(4u * (entry * p.columns + column));
      let rowHeight = max(fan.z + fan.w * depth, 0.02 * fan.z);
      let middle = fan.x + (0.5 * f32(p.rows - 1u) - fan.y) * rowHeight;
      return Window(middle, 0.5 * max(f32(p.rows) * rowHeight, p.voxel.z), rowHeight, numbers[p.trustAt + entry]);
    }

    fn stretchBetween(lower: Window, upper: Window) -> f32 {
      if (lower.trust == 0.0 || upper.trust == 0.0) { return ENDLESS; }
      let gap = upper.middle - lower.middle;
      let overlap = max(${MIN_OVERLAP} * gap, min(gap, p.voxel.z));
      return max((gap + overlap) / (lower.halfHeight + upper.halfHeight), 1.0);
    }

    fn run(thread: u32) {
      let line = thread / p.slices;
      if (line >= p.directions * p.layers * p.tableColumns) { return; }
      let direction = p.firstDirection + line / (p.layers * p.tableColumns);
      let firsts = fourAt(p.directionsAt + 4u * direction).zw;
      let place = firsts.x + f32(line % p.tableColumns);
      sink[thread] = 0.0;
      if (place < 0.0 || place >= f32(p.columns)) { return; }
      let column = u32(place);
      let depth = (firsts.y + f32(line / p.tableColumns % p.layers) + 0.5) * p.spacing.y;
      let height = p.origin.z + f32(p.firstSlice + thread % p.slices) * p.voxel.z;

      var sum = 0.0;
      var total = 1e-30;
      var below = ENDLESS;
      var next = windowOf(direction, 0u, column, depth);
      for (var index = 0u; index < p.passes; index++) {
        let window = next;
        next = windowOf(direction, index + 1u, column, depth);
        let above = stretchBetween(window, next);
        let z = height - window.middle;
        let reach = window.halfHeight * select(above, below, z < 0.0);
        below = above;
        if (window.trust == 0.0 || abs(z) >= reach) { continue; }
        let inside = min((1.0 - abs(z) / reach) / ${TAPER}, 1.0);
        let weight = window.trust * inside * inside * (3.0 - 2.0 * inside);
        total += weight;
        let view = numbers[p.viewsAt + direction * p.passes + index];
        if (view < 0.0) { continue; }
        let lastRow = f32(p.rows - 1u);
        let row = clamp(z / window.rowHeight + 0.5 * lastRow, 0.0, lastRow);
        let start = p.projectionOffset + (u32(view) * p.columns + column) * p.rows;
        sum += weight * mix(source[start + u32(row)], source[start + min(u32(row) + 1u, p.rows - 1u)], fract(row));
      }
      sink[thread] = sum / total;
    }`,
}

/** A thread gathers one voxel from the table's directions. */
export const GATHER_LAYERS: Kernel = {
  workgroup: 'back',
  buffers: [
    { name: 'numbers' },
    { name: 'runs', element: 'u32' },
    { name: 'source' },
    { name: 'sink', writable: true },
  ],
  code: /* wgsl */ `
    ${COMMON}

    fn run(thread: u32) {
      let place = thread / p.slices;
      if (place >= p.lines * p.width) { return; }
      let at = vec2u(place % p.width, p.firstLine + place / p.width);
      if (at.x < (runs[at.y] & 0xffffu) || at.x >= (runs[at.y] >> 16u)) { return; }
      let centre = p.origin.xy + vec2f(at) * p.voxel.xy;
      let slice = thread % p.slices;
      let axis = vec2f(0.5 * f32(p.columns - 1u), -0.5);
      let layer = p.tableColumns * p.slices;
      var sum = 0.0;
      for (var index = 0u; index < p.directions; index++) {
        let direction = fourAt(p.directionsAt + 4u * (p.firstDirection + index));
        let turned = vec2f(dot(direction.xy, centre), direction.x * centre.y - direction.y * centre.x);
        let inTable = turned / p.spacing + (axis - direction.zw);
        let corner = clamp(floor(inTable), vec2f(), vec2f(f32(p.tableColumns - 2u), f32(p.layers - 2u)));
        let along = inTable - corner;
        let near = (index * p.layers + u32(corner.y)) * layer + u32(corner.x) * p.slices + slice;
        let far = near + layer;
        let sides = mix(vec2f(source[near], source[far]), vec2f(source[near + p.slices], source[far + p.slices]), along.x);
        sum += mix(sides.x, sides.y, along.y);
      }
      sink[place * p.height + p.firstSlice + slice] += sum;
    }`,
}
