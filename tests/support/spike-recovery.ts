import { mean, range } from '../../core/base/numbers'
import { gaussian, seededRandom } from '../../core/base/random'
import type { DeviceArray } from '../../core/device/array'
import type { Device } from '../../core/device/device'
import { voxelIndex } from '../../core/device/formula/inputs'
import { floor, select } from '../../core/device/formula/value'
import { emptyingWeight } from '../../core/solvers/gpsr-stages'

/** The orthonormal Walsh-Hadamard transform, which is its own inverse. It takes over `values`. */
function hadamard(device: Device, values: DeviceArray) {
  for (let stride = 1; stride < values.length; stride *= 2) {
    using source = values
    values = device.map(
      ({ source }) => {
        const place = voxelIndex.x().times(0.5 / stride)
        const [after, before] = [stride, -stride].map((step) => source.neighbour([step, 0, 0]))
        return select(place.minus(floor(place)).below(0.5), source.plus(after), before.minus(source)).times(
          Math.SQRT1_2,
        )
      },
      { source },
    )
  }
  return values
}

/**
 * The GPSR paper's problem A: spikes of ±1 in 4% of the unknowns, seen by a quarter as many orthonormal rows. Random
 * rows of a Hadamard matrix stand in for its Gaussian ones.
 */
export async function spikeRecovery(device: Device, { count = 4096, noise = 0.01, seed = 1 } = {}) {
  const random = seededRandom(seed)
  const some = (wanted: number) =>
    new Set(
      range(count)
        .map((at) => [random(), at])
        .sort((a, b) => a[0] - b[0])
        .slice(0, wanted)
        .map(([, at]) => at),
    )
  const [rows, spikes] = [some(count / 4), some((160 * count) / 4096)]
  const line = (value: (at: number) => number) =>
    device.zeros([1, count, 1]).write(Float32Array.from(range(count), value))
  const truth = range(count).map((at) => (spikes.has(at) ? Math.sign(random() - 0.5) : 0))
  const seen = line((at) => Number(rows.has(at)))
  const masked = (values: DeviceArray) => device.map((x) => x.values.times(x.seen), { values, seen })
  const products = { count: 0 }
  const forward = (unknowns: DeviceArray) => {
    products.count++
    using all = hadamard(device, device.copy(unknowns))
    return masked(all)
  }
  const back = (readings: DeviceArray) => (products.count++, hadamard(device, masked(readings)))
  const data = device.addScaled(forward(line((at) => truth[at])), noise, masked(line(() => gaussian(random))))
  const problem = { forward, back, data }

  /** Iterative shrinkage, the paper's baseline: the operator products that it needs to come down to a cost. */
  async function shrinkageProducts(weight: number, cost: number) {
    using unknowns = line(() => 0)
    for (let done = 0; ; done += 2) {
      using residual = device.addScaled(forward(unknowns), -1, data)
      const values = await unknowns.read()
      if ((await device.dot(residual, residual)) / 2 + weight * count * mean(values.map(Math.abs)) <= cost) return done
      using slope = back(residual)
      const moved = (await slope.read()).map((part, at) => values[at] - part)
      unknowns.write(moved.map((value) => Math.sign(value) * Math.max(Math.abs(value) - weight, 0)))
    }
  }
  return {
    ...{ problem, truth, products, shrinkageProducts },
    emptying: await emptyingWeight(device, problem),
    zeros: () => line(() => 0),
    squaredError: async (found: DeviceArray) => mean((await found.read()).map((value, at) => (value - truth[at]) ** 2)),
  }
}
