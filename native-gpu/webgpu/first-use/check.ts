import { rounded } from '../../../core/base/numbers'
import type { SystemOperator } from '../../../core/costs/pet/problem'
import type { Backend } from '../../../core/device/backend'
import { Device } from '../../../core/device/device'
import { exp, log, max, sqrt } from '../../../core/device/formula/value'
import { jobScope } from '../../../core/device/job-scope'
import {
  ctProjector,
  helixSample,
  petProjector,
  phantom,
  sampleTaps,
  SAMPLE_TIMING,
  petEventProjector,
} from './samples'

/** As a share of the largest value. Rounding gives far less. */
const TOLERANCE = 1e-3

const [EDGE, SLICES, VIEWS] = [20, 13, 12]
const SHAPE = [EDGE, EDGE, SLICES] as const

const cone = (device: Device) => ctProjector(device, EDGE, SLICES, VIEWS)
const fan = (device: Device) => ctProjector(device, EDGE, 1, VIEWS)
const ring = (device: Device) => petProjector(device, EDGE, VIEWS)

type Work = (device: Device) => Promise<ArrayLike<number>>

function bothWays(name: string, make: (device: Device) => SystemOperator): Record<string, Work> {
  return {
    [`${name} forward projection`](device) {
      const operator = make(device)
      return operator.forward(phantom(device, operator.volumeShape)).read()
    },
    [`${name} back projection`](device) {
      const operator = make(device)
      return operator.back(phantom(device, operator.projectionShape)).read()
    },
  }
}

/** Each kind of kernel on data of its own, so that a fault is named where it lies. */
const WORK: Record<string, Work> = {
  arithmetic: (device) =>
    device
      .map(
        ({ image, table, factor }) =>
          max(log(image).times(factor), exp(image.neighbour([1, -1, 1]).negated()))
            .plus(sqrt(image))
            .over(table.at(image.times(2))),
        { image: phantom(device, SHAPE), table: device.table([1, 2, 3, 4]), factor: 1.7 },
      )
      .read(),
  sums(device) {
    const [image, total] = [phantom(device, SHAPE), device.sums()]
    device.updateMany([image], (x) => [x.image.squared(), x.image], { image }, total)
    return device.reduce('sum', (x) => [x.image, x.image.times(x.total[0]).over(image.length)], { image, total })
  },
  filtering(device) {
    const views = phantom(device, [3, 75, 5])
    device.filterColumns(views, sampleTaps(75))
    return views.read()
  },
  ...bothWays('cone-beam', cone),
  ...bothWays('fan-beam', fan),
  'filtered back projection'(device) {
    const projector = cone(device)
    return projector.backFiltered(phantom(device, projector.projectionShape), 1.4).read()
  },
  'helical back projection'(device) {
    const plan = helixSample(cone(device).plan.grid, 6, 3)
    const volume = device.zeros(SHAPE)
    device.backend.backHelical(plan, phantom(device, [plan.views.length / 2, plan.columns, plan.rows]).id, volume.id)
    return volume.read()
  },
  ...bothWays('PET', ring),
  ...bothWays('time-of-flight', (device) => petProjector(device, EDGE, VIEWS / 4, SAMPLE_TIMING)),
  ...bothWays('list-mode', (device) => petEventProjector(device, EDGE, VIEWS)),
}

/** The largest difference, as a share of the largest expected value. NaN if there is one in either. */
function difference(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  let [worst, size] = [0, 0]
  for (let i = 0; i < expected.length; i++) {
    worst = Math.max(worst, Math.abs(actual[i] - expected[i]))
    size = Math.max(size, Math.abs(expected[i]))
  }
  return worst / size
}

/** The first work on which the two disagree, as a phrase such as "2% in filtering". Nothing if they agree. */
export async function disagreement(gpu: Backend, cpu: Backend): Promise<string | undefined> {
  using tested = jobScope(new Device(gpu))
  using trusted = jobScope(new Device(cpu))
  for (const [name, work] of Object.entries(WORK)) {
    const share = difference(await work(tested), await work(trusted))
    if (share <= TOLERANCE) continue
    return `${share < 1 ? `${rounded(100 * share, 2)}%` : '100% or more'} in ${name}`
  }
}
