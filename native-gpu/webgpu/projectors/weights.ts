import type { ProjectionPlan } from '../../../core/geometry/projection-plan'
import { PARAMETERS } from './parameters'
import { TRIGONOMETRY } from './trigonometry'

/** The factors of `docs/architecture/projectors.md`, shared by every projector. Needs the declarations of `lanesFor`. */
export const weightsFor = ({ arc, stacked }: ProjectionPlan): string => /* wgsl */ `
  ${PARAMETERS}
  ${TRIGONOMETRY}
  const ARC = ${arc};
  const STACKED = ${stacked};
  const LEAST_DEPTH = 0.001;

  // Where a column of voxels falls in a view.
  struct Shadow {
    depth: f32,
    overQ: f32,
    // Counted from columnCentre, which keeps more of its digits.
    u: f32,
    slope: vec2f,
    // The row of slice 0, and the rows that each slice spans.
    firstRow: f32,
    height: f32,
  }

  fn centreOf(index: vec2f) -> vec2f {
    return p.origin.xy + index * p.voxel.xy;
  }

  fn shadowOf(view: View, centre: vec2f) -> Shadow {
    let side = dot(view.across, centre) + view.sideOffset;
    let depth = dot(view.ahead, centre) + view.depthOffset;
    let overQ = 1.0 / (depth * depth + ${arc ? 'side * side' : '0.0'});
    let m = view.rowFocal * ${stacked ? '1.0' : 'sqrt(overQ)'};
    return Shadow(
      depth,
      overQ,
      view.columnFocal * ${arc ? 'angleOf(side, depth)' : '(side / depth)'},
      view.columnFocal * overQ * (view.across * depth - view.ahead * side),
      view.rowCentre + m * (p.origin.z - view.sourceZ),
      m * p.voxel.z);
  }

  struct Trapezoid { reach: f32, ramp: f32, curvature: f32, height: f32 }

  fn trapezoidOf(shadow: Shadow) -> Trapezoid {
    let boxes = abs(shadow.slope * p.voxel.xy);
    let wide = max(boxes.x, boxes.y);
    let narrow = min(boxes.x, boxes.y);
    let area = p.voxel.x * p.voxel.y * length(shadow.slope);
    return Trapezoid(0.5 * (wide + narrow), narrow, 0.5 / max(narrow, 1e-20), area / wide);
  }

  // dx dy |grad u| T. Areas are measured from the trapezoid's ends, so that small weights keep their digits.
  fn columnWeight(view: View, shadow: Shadow, shape: Trapezoid, column: f32) -> f32 {
    let apart = abs(column - view.columnCentre - shadow.u);
    let inside = max(shape.reach - abs(apart + vec2f(-0.5, 0.5)), vec2f());
    let onRamp = min(inside, vec2f(shape.ramp));
    let beyond = onRamp * onRamp * shape.curvature + (inside - onRamp);
    let beyondNearEdge = select(beyond.x, 2.0 * shape.reach - shape.ramp - beyond.x, apart < 0.5);
    return shape.height * (beyondNearEdge - beyond.y);
  }

  fn rowsOf(shadow: Shadow, slices: Lanes) -> Lanes {
    return shadow.firstRow + shadow.height * slices;
  }

  // R: the overlap of rows with spans of this height.
  fn rowWeight(rows: Lanes, centres: Lanes, height: f32) -> Lanes {
    return clamp(0.5 + 0.5 * height - abs(rows - centres), Lanes(), Lanes(min(height, 1.0)));
  }

  // L
  fn obliquity(view: View, column: f32, rows: Lanes) -> Lanes {
    if (STACKED) { return Lanes(1.0); }
    let s = select((column - view.columnCentre) / view.columnFocal, 0.0, ARC);
    let t = (rows - view.rowCentre) / view.rowFocal;
    return sqrt(1.0 + t * t / (1.0 + s * s));
  }`
