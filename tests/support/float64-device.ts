import { range, sum } from '../../core/base/numbers'
import { lengthOf, type Backend } from '../../core/device/backend'
import { Device } from '../../core/device/device'
import { voxelCount } from '../../core/geometry/grid'
import { innerProduct } from './arrays'
import { interpret } from './reference-formula'
import { referenceForward } from './reference-projector'

/** The reference projector's matrix, as the projection of each voxel. */
export const referenceColumns = (plan) =>
  range(voxelCount(plan.grid)).map((j) =>
    referenceForward(
      plan,
      range(voxelCount(plan.grid)).map((k) => Number(j === k)),
    ),
  )

/** A slow device that computes in float64, for checks on tiny problems that float32 would blur. */
export function float64Device() {
  const arrays = new Map<number, Float64Array>()
  const contents = (id: number) => arrays.get(id)!
  const matrices = new Map()
  const columnsOf = (plan) => matrices.get(plan) ?? matrices.set(plan, referenceColumns(plan)).get(plan)
  const backend = {
    kind: 'cpu',
    allocate: (id, shape) => arrays.set(id, new Float64Array(lengthOf(shape))),
    release: (id) => arrays.delete(id),
    write: (id, offset, values) => contents(id).set(values, offset),
    read: async (id, offset, count, stride = 1) =>
      contents(id)
        .slice(offset, offset + count * stride)
        .filter((_, i) => i % stride === 0),
    evaluate: (program, bindings, targets) =>
      interpret(program, bindings, contents).forEach((output, k) => {
        if (k < targets.length) arrays.set(targets[k], output)
        else contents(bindings.sums)[2 * (k - targets.length)] += sum(output)
      }),
    reduce: async (program, bindings, reduction) =>
      interpret(program, bindings, contents).map((output) => (reduction === 'sum' ? sum(output) : Math.max(...output))),
    forward(plan, volume, rays) {
      const [from, to] = [contents(volume), contents(rays)]
      columnsOf(plan).forEach((column, j) => column.forEach((weight, i) => (to[i] += weight * from[j])))
    },
    back: (plan, rays, volume) =>
      columnsOf(plan).forEach((column, j) => (contents(volume)[j] += innerProduct(column, contents(rays)))),
  }
  const device = new Device(backend as unknown as Backend)
  const vector = (values: ArrayLike<number>, shape = [values.length, 1, 1]) =>
    device.zeros(shape).write(Float64Array.from(values))
  return { device, vector, held: () => arrays.size }
}
