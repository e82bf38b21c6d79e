import { range } from '../../core/base/numbers'

/** Each pair of the eight neighbours in a square slice, once, with the weight that the penalties give it. */
export const pairsOfSlice = (edge: number) =>
  range(edge * edge).flatMap((j) =>
    [
      [1, 0],
      [0, 1],
      [1, 1],
      [-1, 1],
    ].flatMap(([dx, dy]) => {
      const [x, y] = [(j % edge) + dx, Math.floor(j / edge) + dy]
      return x >= 0 && x < edge && y < edge ? [{ j, k: y * edge + x, weight: 0.5 / (dx * dx + dy * dy) }] : []
    }),
  )

/** The Hessian of the quadratic penalty on those pairs. */
export function penaltyHessian(edge: number) {
  const hessian = range(edge * edge).map(() => new Float64Array(edge * edge))
  for (const { j, k, weight } of pairsOfSlice(edge)) {
    for (const [a, b] of [
      [j, k],
      [k, j],
    ]) {
      hessian[a][a] += weight
      hessian[a][b] -= weight
    }
  }
  return hessian
}
