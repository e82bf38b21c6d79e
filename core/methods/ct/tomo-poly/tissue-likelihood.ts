import type { CountedSubset } from '../../../costs/counted-data'
import { combined } from '../../../costs/operators/algebra'
import { poissonDeviance } from '../../../costs/poisson-deviance'
import type { Images, SmoothPoint, TwiceSmoothCost } from '../../../costs/smooth'
import { passed, type SpectralModel } from '../../../costs/spectral-model'
import { together, type DeviceArray } from '../../../device/array'
import type { Device } from '../../../device/device'
import { max } from '../../../device/formula/value'
import type { TissueModel } from './tissue-models'

/** The Poisson cost of a tissue model under a spectrum. `support` is the share of each voxel that the model fills. */
export class TissueLikelihood implements TwiceSmoothCost {
  private readonly filled: DeviceArray

  constructor(
    private readonly device: Device,
    private readonly model: TissueModel,
    private readonly spectral: SpectralModel,
    private readonly data: CountedSubset,
    private readonly support: DeviceArray,
  ) {
    this.filled = data.projector.forward(support)
  }

  async at(unknowns: Images): Promise<SmoothPoint> {
    const { device, model, spectral, support } = this
    const { counts, blank } = this.data
    const paths = this.projected(
      device.mapMany((x) => model.fields(x.unknowns).map((field) => field.times(x.support)), { unknowns, support }),
    )
    const rays = { paths: [this.filled, ...paths], counts, blank, tables: spectral.tables }
    const value = await device.sum(
      (x) => poissonDeviance(x.counts, x.blank.times(spectral.transmission(x.tables, x.paths))),
      rays,
    )
    let pulls: (Images & Disposable) | undefined
    /** The gradient with respect to the fields. */
    const fieldPulls = () =>
      (pulls ??= this.backProjected(
        device.mapMany((x) => {
          const { transmission, slopes } = spectral.withSlopes(x.tables, x.paths)
          return slopes.slice(1).map((slope) => slope.times(x.counts.over(max(transmission, 1e-30)).minus(x.blank)))
        }, rays),
      ))

    const curve = (direction: Images, fisher: boolean) => {
      const moved = device.mapMany(
        (x) => model.jacobian(x.unknowns).map((row) => combined(row, x.direction).times(x.support)),
        { unknowns, direction, support },
      )
      using changes = this.projected(moved)
      const responses = device.mapMany(
        (x) => {
          const count = x.changes.length
          const [passes, shift, ...moments] = spectral.sums(x.tables, x.paths, 2 + 2 * count, (energy) => {
            const [share, mu] = [passed(energy), energy.mu.slice(1)]
            const change = combined(mu, x.changes).times(share)
            return [share, change, ...mu.map((part) => part.times(share)), ...mu.map((part) => part.times(change))]
          })
          const transmission = max(passes, 1e-30)
          const implied = fisher ? x.blank : x.counts.over(transmission)
          return x.changes.map((_, p) =>
            moments[p]
              .times(shift.over(transmission))
              .times(implied)
              .minus(moments[count + p].times(implied.minus(x.blank))),
          )
        },
        { ...rays, changes },
      )
      using back = this.backProjected(responses)
      return this.toUnknowns(
        unknowns,
        back,
        fisher || !model.secondOrderTerm ? undefined : { pulls: fieldPulls(), direction },
      )
    }
    return {
      value,
      gradient: () => this.toUnknowns(unknowns, fieldPulls()),
      curve,
      [Symbol.dispose]: () => [paths, pulls].forEach((arrays) => arrays?.[Symbol.dispose]()),
    }
  }

  private projected(fields: DeviceArray[]) {
    using owned = together(fields)
    return together(owned.map((field) => this.data.projector.forward(field)))
  }

  private backProjected(rays: DeviceArray[]) {
    using owned = together(rays)
    return together(owned.map((ray) => this.data.projector.back(ray)))
  }

  /** The chain rule, with its second-order term where `secondOrderInputs` is given. */
  private toUnknowns(unknowns: Images, fields: Images, secondOrderInputs?: { pulls: Images; direction: Images }) {
    const { device, model, support } = this
    const results = device.mapMany(
      (x) => {
        const secondOrder =
          x.secondOrderInputs &&
          model.secondOrderTerm!(x.unknowns, x.secondOrderInputs.pulls, x.secondOrderInputs.direction)
        return x.unknowns.map((_, n) =>
          combined(
            model.jacobian(x.unknowns).map((row) => row[n]),
            x.fields,
          )
            .plus(secondOrder?.[n] ?? 0)
            .times(x.support),
        )
      },
      { unknowns, fields, secondOrderInputs, support },
    )
    return together(results)
  }
}
