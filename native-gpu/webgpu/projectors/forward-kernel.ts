import type { ProjectionPlan } from '../../../core/geometry/projection-plan'
import { unrolled } from '../kernels'
import { sumNear, type Lanes } from './lanes'
import { weightsFor } from './weights'

/**
 * Which voxels can touch a detector column. Those far from the source lie between the rays to the column's edges, give
 * or take their own width. The linearised footprint is wider than the true one by at most 1 / (1 - r / depth), where r
 * is half the voxel's diagonal. That has no bound near the source, so the strip of near voxels is walked on its own.
 */
const BANDS = /* wgsl */ `
  const NEAR_IN_RADII = 16.0;

  // A linear function of the voxel's indices x and y: dot(plane.xy, index) + plane.z.
  fn planeOf(direction: vec2f, offset: f32) -> vec3f {
    return vec3f(direction * p.voxel.xy, dot(direction, p.origin.xy) + offset);
  }

  // Positive for voxels that reach past the ray to this edge, towards higher columns if way is 1 and lower ones if -1.
  fn pastEdge(view: View, edge: f32, way: f32) -> vec3f {
    let ratio = (edge - view.columnCentre) / view.columnFocal;
    var mixture = vec2f(1.0, ratio);
    if (ARC) { mixture = cosineAndSine(clamp(ratio, -QUARTER_TURN, QUARTER_TURN)); }
    mixture *= way * sign(view.columnFocal);
    let plane = planeOf(
      mixture.x * view.across - mixture.y * view.ahead,
      mixture.x * view.sideOffset - mixture.y * view.depthOffset);
    let margin = 0.5 * (abs(plane.x) + abs(plane.y)) / (1.0 - 1.0 / NEAR_IN_RADII);
    return vec3f(plane.xy, plane.z + margin);
  }

  // At step i along one axis, the band covers the other from low.x + low.y * i to high.x + high.y * i.
  struct Band { alongY: bool, low: vec2f, high: vec2f }

  // Where both functions are positive.
  fn bandBetween(one: vec3f, other: vec3f) -> Band {
    let alongY = abs(one.x - other.x) > abs(one.y - other.y);
    let a = select(one, one.yxz, alongY);
    let b = select(other, other.yxz, alongY);
    if (a.y * b.y >= 0.0) { return Band(alongY, vec2f(0.0, 0.0), vec2f(1e9, 0.0)); }
    let zeroOfA = -a.zx / a.y;
    let zeroOfB = -b.zx / b.y;
    return Band(alongY, select(zeroOfB, zeroOfA, a.y > 0.0), select(zeroOfA, zeroOfB, a.y > 0.0));
  }`

/** A thread gathers some rows of one detector column, walking the slab along the ray's dominant axis. */
export const forwardCode = (plan: ProjectionPlan, { code, vectors, width }: Lanes): string => /* wgsl */ `
  ${code}
  ${weightsFor(plan)}
  ${BANDS}

  fn alongSlices(line: u32, shadow: Shadow, rows: Lanes) -> Lanes {
    let slicesPerRow = 1.0 / shadow.height;
    let centres = (rows - shadow.firstRow) * slicesPerRow;
    let reach = 0.5 + 0.5 * slicesPerRow;
    ${sumNear(plan.grid.size[2], 'p.slices', 'rowWeight(rows, rowsOf(shadow, k), shadow.height) * load(line, k)')}
  }

  fn run(thread: u32) {
    let own = placeOf(thread, p.rows);
    let ray = own.x;
    if (ray >= p.viewCount * p.columns) { return; }
    let firstRow = own.y;
    let column = f32(ray % p.columns);
    let view = viewAt(ray / p.columns);
    ${unrolled(vectors, (i) => `let rows${i} = lanesFrom(firstRow + ${i * width}u * p.spacing); var sum${i} = Lanes();`)}

    let lowest = vec2f(0.0, f32(p.firstLine));
    let highest = vec2f(f32(p.width - 1u), f32(p.firstLine + p.lines - 1u));
    let depth = planeOf(view.ahead, view.depthOffset);
    let near = NEAR_IN_RADII * 0.5 * length(p.voxel.xy) * length(view.ahead);
    let hasNear = dot(depth.xy, select(highest, lowest, depth.xy > vec2f())) + depth.z < 1.01 * near;

    var band = bandBetween(pastEdge(view, column - 0.5, 1.0), pastEdge(view, column + 0.5, -1.0));
    for (var walk = 0; walk <= i32(hasNear); walk++) {
      let low = select(lowest, lowest.yx, band.alongY);
      let high = select(highest, highest.yx, band.alongY);
      for (var i = low.x; i <= high.x; i += 1.0) {
        let last = min(band.high.x + band.high.y * i, high.y);
        for (var j = max(ceil(band.low.x + band.low.y * i), low.y); j <= last; j += 1.0) {
          let index = select(vec2f(i, j), vec2f(j, i), band.alongY);
          let at = vec2u(index);
          let shadow = shadowOf(view, centreOf(index));
          if (isWithinRadius(at.x, at.y) && shadow.depth >= LEAST_DEPTH && i32(shadow.depth < near) == walk) {
            let weight = columnWeight(view, shadow, trapezoidOf(shadow), column);
            let line = ((at.y - p.firstLine) * p.width + at.x) * p.slices;
            ${unrolled(vectors, (i) => `sum${i} += weight * alongSlices(line, shadow, rows${i});`)}
          }
        }
      }
      band = bandBetween(depth + vec3f(0.0, 0.0, 0.01 * near), vec3f(0.0, 0.0, 1.01 * near) - depth);
    }

    let line = p.projectionOffset + ray * p.rows;
    ${unrolled(vectors, (i) => `addTo(line, p.rows, firstRow + ${i * width}u * p.spacing, sum${i} * obliquity(view, column, rows${i}));`)}
  }`
