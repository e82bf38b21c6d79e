import { range, sum } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import { LpProx } from '../../../core/costs/pet/lp-prox'
import { PoissonCost } from '../../../core/costs/pet/poisson'
import { poisson } from '../../../core/data/phantoms/noise'
import { DeviceTable, type DeviceArray } from '../../../core/device/array'
import type { Device } from '../../../core/device/device'
import { voxelIndex } from '../../../core/device/formula/inputs'
import { sumOver } from '../../../core/device/formula/value'
import { spiral } from '../../../core/solvers/pet/spiral'
import { withCosts } from '../costs-of'

const [BLOCKS, IN_A_ROW] = [4, 10]

/** A matrix whose every row has `width` entries of a quarter, at the places that `places` lists. */
function gathering(device: Device, places: number[], width: number) {
  const table = device.table(places)
  return (source: DeviceArray, into = device.zeros([1, 1, places.length / width])) => {
    const values: DeviceTable = Object.create(DeviceTable.prototype, {
      id: { value: source.id },
      shape: { value: source.shape },
    })
    return device.update(
      into,
      (x) =>
        x.into.plus(
          sumOver(width, 1, (k) => [x.values.at(x.table.at(voxelIndex.z().times(width).plus(k)))])[0].over(BLOCKS),
        ),
      { into, values, table },
    )
  }
}

/** The stand-in for Adhikari and Marcia's experiment: 1.5% of the unknowns are spikes, each seen by four random rows. */
export async function spikeStudy(device: Device, unknowns: number) {
  const random = seededRandom(1)
  const shuffled = () =>
    range(unknowns)
      .map((at) => [random(), at])
      .sort((a, b) => a[0] - b[0])
      .map(([, at]) => at)
  const members = range(BLOCKS).flatMap(shuffled)
  const rowsOf = range(unknowns).map((): number[] => [])
  members.forEach((column, at) => rowsOf[column].push(Math.floor(at / IN_A_ROW)))
  const projector = {
    volumeShape: [1, 1, unknowns] as const,
    projectionShape: [1, 1, members.length / IN_A_ROW] as const,
    forward: gathering(device, members, IN_A_ROW),
    back: gathering(device, rowsOf.flat(), BLOCKS),
  }
  const truth = Float32Array.from(shuffled(), (rank) => (rank < 0.015 * unknowns ? 135 : 0))
  const means = await projector.forward(device.zeros(projector.volumeShape).write(truth)).read()
  const counts = device.zeros(projector.projectionShape).write(means.map((mean) => poisson(random, mean)))
  const background = device.zeros(counts.shape)
  const cost = new PoissonCost(device, {
    projector,
    counts,
    background,
    sensitivity: device.filled(projector.volumeShape, 1),
  })
  const coldStart = () =>
    device.update(projector.back(counts), (x) => x.back.times(BLOCKS / IN_A_ROW), { back: projector.back(counts) })

  return async (p: number, weight: number, from?: DeviceArray, changes = {}) => {
    const options = {
      cost,
      prox: new LpProx(device, { p, weight }),
      innerStop: { gap: 0 },
      iterations: 2000,
      memory: 0,
    }
    const { outcome: image, costs } = await withCosts(
      spiral(device, from ? device.copy(from) : coldStart(), { ...options, tolerance: 1e-5, ...changes }),
    )
    const values = await image.read()
    return {
      image,
      costs,
      found: values.filter((value, at) => value > 0 && truth[at] > 0).length,
      false: values.filter((value, at) => value > 0 && truth[at] === 0).length,
      error: 100 * Math.sqrt(sum(values.map((value, at) => (value - truth[at]) ** 2)) / (135 * sum(truth))),
    }
  }
}
