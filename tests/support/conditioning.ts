import { range, sum } from '../../core/base/numbers'
import { applied, gram, inverse, type Matrix } from '../../core/base/numerics/matrix'
import type { Device } from '../../core/device/device'
import { metricRoot } from '../../core/methods/spectral/linear-model'
import { columnsOf } from './arrays'
import { spikeProblem } from './pvc-spikes'

function largestEigenvalue(apply: (vector: number[]) => number[], size: number) {
  let [vector, gain] = [range(size).map((j) => 1 + Math.sin(j * j)), 0]
  for (let pass = 0; pass < 150; pass++) {
    const next = apply(vector)
    gain = Math.hypot(...next) / Math.hypot(...vector)
    vector = next.map((entry) => entry / gain)
  }
  return gain
}

/** The condition number of the explicit data Hessian of two 16 x 16 maps: plain, and with the Kronecker preconditioner. */
export async function conditionNumbers(device: Device) {
  const { linear, counts, shares } = await spikeProblem(device, 16, 180, 5)
  const columns = await columnsOf(device, linear.projector)
  const met = columns.map((column) => range(column.length).filter((ray) => column[ray] !== 0))
  const blocks = [0, 1].map((a) =>
    [0, 1].map((b) =>
      Float64Array.from(counts[0], (_, ray) =>
        sum(counts.map((bin, k) => bin[ray] * linear.readings[k][a] * linear.readings[k][b])),
      ),
    ),
  )
  const hessian = range(512).map((i) =>
    range(512).map((j) =>
      met[i >> 1].reduce(
        (all, ray) => all + columns[i >> 1][ray] * columns[j >> 1][ray] * blocks[i & 1][j & 1][ray],
        0,
      ),
    ),
  )
  const undone = inverse(hessian)
  return (['none', 'kronecker'] as const).map((kind) => {
    const metric = gram(metricRoot(kind, linear.readings, shares))
    const byVoxel = (matrix: Matrix, vector: number[]) =>
      range(256).flatMap((voxel) => applied(matrix, vector.slice(2 * voxel, 2 * voxel + 2)))
    const toStep = inverse(metric)
    return (
      largestEigenvalue((vector) => byVoxel(toStep, applied(hessian, vector)), 512) *
      largestEigenvalue((vector) => applied(undone, byVoxel(metric, vector)), 512)
    )
  })
}
