import { sum } from '../../core/base/numbers'

export interface ReferenceFit {
  /** The projection of each voxel. */
  readonly columns: readonly Float64Array[]
  slopeOf(line: number, ray: number): number
  /** At least each ray's curvature. */
  mostCurvature(ray: number): number
  /** Huber's penalty on these pairs. A tiny δ stands in for total variation. */
  readonly pairs: readonly { j: number; k: number; weight: number }[]
  readonly beta: number
  readonly delta: number
  readonly lowest: number
  readonly iterations: number
}

/** Accelerated projected gradient in float64 on the system matrix. It shares no code with the solvers. */
export function referenceFit({
  columns,
  slopeOf,
  mostCurvature,
  pairs,
  beta,
  delta,
  lowest,
  iterations,
}: ReferenceFit) {
  const crossed = columns.map((column) => Int32Array.from([...column.keys()].filter((ray) => column[ray] !== 0)))
  const lengths = columns[0].map((_, ray) => sum(columns.map((column) => column[ray])))
  const bounds = columns.map((column) => sum(column.map((weight, ray) => weight * lengths[ray] * mostCurvature(ray))))
  for (const { j, k, weight } of pairs) for (const end of [j, k]) bounds[end] += 2 * beta * weight

  let [image, ahead, run] = [new Float64Array(columns.length), new Float64Array(columns.length), 0]
  for (let iteration = 0; iteration < iterations; iteration++) {
    const [lines, gradient] = [new Float64Array(lengths.length), new Float64Array(image.length)]
    for (let j = 0; j < image.length; j++) for (const ray of crossed[j]) lines[ray] += columns[j][ray] * ahead[j]
    const slopes = lines.map(slopeOf)
    for (let j = 0; j < image.length; j++) for (const ray of crossed[j]) gradient[j] += columns[j][ray] * slopes[ray]
    for (const { j, k, weight } of pairs) {
      const push = beta * weight * Math.min(Math.max(ahead[j] - ahead[k], -delta), delta)
      gradient[j] += push
      gradient[k] -= push
    }
    const next = ahead.map((value, j) => Math.max(value - gradient[j] / bounds[j], lowest))
    run = sum(next.map((value, j) => (ahead[j] - value) * bounds[j] * (value - image[j]))) > 0 ? 0 : run + 1
    ahead = next.map((value, j) => value + (run / (run + 3)) * (value - image[j]))
    image = next
  }
  return image
}
