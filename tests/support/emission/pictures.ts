import { radians } from '../../../core/base/numbers'

/** A value at x, y and z, each from -1 to 1 across the grid. */
export type Raster = (x: number, y: number, z: number) => number

/** 1 inside and 0 outside, in every slice. */
export const ellipse =
  (cx: number, cy: number, a: number, b = a, turn = 0) =>
  (x: number, y: number) => {
    const [cos, sin] = [Math.cos(radians(turn)), Math.sin(radians(turn))]
    return Number(Math.hypot(((x - cx) * cos + (y - cy) * sin) / a, ((y - cy) * cos - (x - cx) * sin) / b) < 1)
  }

/** The sum of ellipses, each given by its value and then as for `ellipse`. */
export const ellipses =
  (...parts: [number, ...Parameters<typeof ellipse>][]): Raster =>
  (x, y) =>
    Math.max(
      parts.reduce((total, [value, ...shape]) => total + value * ellipse(...shape)(x, y), 0),
      0,
    )

/** An ellipse of 1 with a hot disc of 4 and an empty one. */
export const TORSO = ellipses([1, 0, 0, 0.85, 0.7], [3, 0.35, -0.1, 0.22], [-1, -0.35, 0.1, 0.22])

export const TORSO_REGIONS = {
  body: (x: number, y: number) => Math.abs(y) > 0.38 && ellipse(0, 0, 0.75, 0.62)(x, y),
  hot: ellipse(0.35, -0.1, 0.12),
  cold: ellipse(-0.35, 0.1, 0.12),
}

/** Shepp and Logan's head, with Toft's contrasts. */
export const HEAD = ellipses(
  [1, 0, 0, 0.69, 0.92],
  [-0.8, 0, 0.0184, 0.6624, 0.874],
  [-0.2, 0.22, 0, 0.11, 0.31, 18],
  [-0.2, -0.22, 0, 0.16, 0.41, -18],
  [0.1, 0, -0.35, 0.21, 0.25],
  [0.1, 0, -0.1, 0.046],
  [0.1, 0, 0.1, 0.046],
  [0.1, -0.08, 0.605, 0.046, 0.023],
  [0.1, 0, 0.606, 0.023],
  [0.1, 0.06, 0.605, 0.023, 0.046],
)

/** A body with two lungs and a heart. */
export const CHEST = {
  activity: ellipses(
    [2, 0, 0, 0.85, 0.6],
    [-1.5, -0.45, 0, 0.22, 0.38],
    [-1.5, 0.48, 0, 0.2, 0.38],
    [4, 0.03, -0.15, 0.2],
    [-3, 0.03, -0.15, 0.1],
  ),
  attenuation: ellipses([0.0096, 0, 0, 0.85, 0.6], [-0.0065, -0.45, 0, 0.22, 0.38], [-0.0065, 0.48, 0, 0.2, 0.38]),
}
