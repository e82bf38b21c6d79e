import type { ProjectionPlan } from '../../../core/geometry/projection-plan'
import { unrolled } from '../kernels'
import { sumNear, type Lanes } from './lanes'
import { weightsFor } from './weights'

/** A thread gathers some slices at one (x, y). For each view, `gather` adds to its sums over `span` rows each. */
const voxelDriven = (
  plan: ProjectionPlan,
  { code, vectors, width }: Lanes,
  span: string,
  gather: string,
  shadow = 'shadowOf',
) => /* wgsl */ `
  ${code}
  ${weightsFor(plan)}

  fn run(thread: u32) {
    let own = placeOf(thread, p.slices);
    let place = own.x;
    if (place >= p.lines * p.width) { return; }
    let at = vec2u(place % p.width, p.firstLine + place / p.width);
    if (!isWithinRadius(at.x, at.y)) { return; }
    let centre = centreOf(vec2f(at));
    let firstSlice = own.y;
    let lastColumn = f32(p.columns - 1u);
    ${unrolled(vectors, (i) => `let slices${i} = lanesFrom(firstSlice + ${i * width}u * p.spacing); var sum${i} = Lanes();`)}

    for (var index = 0u; index < p.viewCount; index++) {
      let view = viewAt(index);
      let shadow = ${shadow}(view, centre);
      let span = ${span};
      let ends = shadow.firstRow + shadow.height * vec2f(f32(firstSlice), f32(firstSlice + (RUN - 1u) * p.spacing));
      if (shadow.depth >= LEAST_DEPTH && ends.y + span > -1.0 && ends.x - span < f32(p.rows)) {
        let viewStart = p.projectionOffset + index * p.columns * p.rows;
        let u = view.columnCentre + shadow.u;
        ${unrolled(vectors, (i) => `let centres${i} = rowsOf(shadow, slices${i});`)}
        ${gather}
      }
    }
    ${unrolled(vectors, (i) => `addTo(place * p.slices, p.slices, firstSlice + ${i * width}u * p.spacing, sum${i});`)}
  }`

/** The transpose of the forward kernel, on projections that already hold the factor L. */
export function backCode(plan: ProjectionPlan, lanes: Lanes): string {
  const gather = /* wgsl */ `
    let shape = trapezoidOf(shadow);
    let last = min(u + shape.reach + 0.5, lastColumn);
    for (var column = max(ceil(u - shape.reach - 0.5), 0.0); column <= last; column += 1.0) {
      let weight = columnWeight(view, shadow, shape, column);
      let line = viewStart + u32(column) * p.rows;
      ${unrolled(lanes.vectors, (i) => `sum${i} += weight * alongRows(line, centres${i}, span);`)}
    }`
  return /* wgsl */ `
    ${voxelDriven(plan, lanes, 'shadow.height', gather)}

    fn alongRows(line: u32, centres: Lanes, span: f32) -> Lanes {
      let reach = 0.5 + 0.5 * span;
      ${sumNear(plan.rows, 'p.rows', 'rowWeight(k, centres, span) * load(line, k)')}
    }`
}

/** Applies L once for each ray, rather than once for each voxel that the ray meets. */
export const obliquityCode = (plan: ProjectionPlan, { code }: Lanes): string => /* wgsl */ `
  ${code}
  ${weightsFor(plan)}

  fn run(thread: u32) {
    let ray = thread / p.rows;
    if (ray >= p.viewCount * p.columns) { return; }
    let factor = obliquity(viewAt(ray / p.columns), f32(ray % p.columns), f32(thread % p.rows));
    sink[thread] = factor * source[p.projectionOffset + thread];
  }`

/** The back projector of FBP. */
export function backFilteredCode(plan: ProjectionPlan, lanes: Lanes): string {
  const gather = /* wgsl */ `
    let columns = floor(u) + vec2f(0.0, 1.0);
    let clamped = clamp(columns, vec2f(), vec2f(lastColumn));
    let tent = max(1.0 - abs(clamped - view.columnCentre - shadow.u), vec2f());
    let weights = select(vec2f(), tent * (shadow.overQ / span), columns == clamped);
    let lines = viewStart + vec2u(clamped) * p.rows;
    ${unrolled(lanes.vectors, (i) => `sum${i} += alongRows(lines, weights, centres${i}, span);`)}`
  const term = 'rowWeight(k, centres, span) * (weights.x * load(lines.x, k) + weights.y * load(lines.y, k))'
  return /* wgsl */ `
    ${voxelDriven(plan, lanes, 'p.rowWidth', gather, 'bundledShadowOf')}

    // Its rows are those of the view that lies rowTurn further round the axis.
    fn bundledShadowOf(view: View, centre: vec2f) -> Shadow {
      var shadow = shadowOf(view, centre);
      if (view.rowTurn == 0.0) { return shadow; }
      let turn = cosineAndSine(view.rowTurn);
      let forRows = shadowOf(view, vec2f(dot(turn, centre), turn.x * centre.y - turn.y * centre.x));
      shadow.firstRow = forRows.firstRow;
      shadow.height = forRows.height;
      return shadow;
    }

    fn alongRows(lines: vec2u, weights: vec2f, centres: Lanes, span: f32) -> Lanes {
      let reach = 0.5 + 0.5 * span;
      ${sumNear(plan.rows, 'p.rows', term)}
    }`
}
