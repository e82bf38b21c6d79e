import { median } from '../base/numbers'
import { leastSquares } from '../base/numerics/least-squares'

export interface Circle {
  readonly x: number
  readonly y: number
  readonly radius: number
}

/**
 * The circle that most of some edges agree on, so that a couch or a holder does not pull it. `offBy` is an edge's
 * distance from a circle, and `stray` is the median of those distances.
 */
export function fitCircle<Edge>(
  edges: readonly Edge[],
  offBy: (edge: Edge, circle: Circle) => number,
  start: Circle,
): Circle & { readonly stray: number } {
  let [circle, kept, stray] = [start, edges, 0]
  for (let round = 0; round < 5; round++) {
    const [x, y, radius] = leastSquares(
      ([x, y, radius]) => Float64Array.from(kept, (edge) => offBy(edge, { x, y, radius })),
      [circle.x, circle.y, circle.radius].map((start) => ({ start })),
    )
    circle = { x, y, radius }
    const distances = edges.map((edge) => Math.abs(offBy(edge, circle)))
    stray = median(distances)
    kept = edges.filter((_, i) => distances[i] <= 3 * stray)
  }
  return { ...circle, stray }
}
