import { range } from '../base/numbers'
import { together, type DeviceArray, type DeviceSums } from '../device/array'
import type { Traced } from '../device/bind'
import type { Device, Projector } from '../device/device'
import { abs, log, select, total, type Operand, type Value } from '../device/formula/value'
import type { CountedSubset } from './counted-data'
import type { DataTerm } from './penalised-fit'
import { poissonDeviance } from './poisson-deviance'
import type { SpectralModel, SpectralTables } from './spectral-model'
import type { SubsetSlope } from './subsets'

type Rays = { counts: DeviceArray; blank: DeviceArray; tables: SpectralTables }

/** `labels` holds each voxel's material, as 0, 1, ... */
export const byLabel = (label: Value, values: readonly Operand[]): Value =>
  total(values.map((value, k) => select(abs(label.minus(k)).below(0.5), value, 0)))

/** The Poisson cost of a density image in which each voxel is of one known material. */
export class SegmentedDensity {
  private readonly lengths = new Map<CountedSubset, DeviceArray[]>()

  /** The model's basis is each material's attenuation at 1 g/ml. */
  constructor(
    private readonly device: Device,
    private readonly model: SpectralModel,
    private readonly labels: DeviceArray,
    private readonly subsets: readonly CountedSubset[],
  ) {
    using ones = device.filled(labels.shape, 1)
    for (const subset of subsets) this.lengths.set(subset, this.projectEach(subset.projector, ones))
  }

  /** The curvature divides by the expected counts, not the measured: it has the same limit, and survives a bad start. */
  private terms(paths: Value[], { counts, blank, tables }: Traced<Rays>) {
    const { expected, meanMu: gains } = this.model.expectation(tables, paths, blank)
    return { value: poissonDeviance(counts, expected), slope: counts.minus(expected), curvature: expected, gains }
  }

  /** For the general optimisers. */
  dataTerm({ projector, counts, blank }: CountedSubset): DataTerm<Rays> {
    return {
      rays: { counts, blank, tables: this.model.tables },
      terms: (paths, rays) => this.terms(paths, rays),
      project: (density) => this.projectEach(projector, density),
      back: (rays) => {
        using parts = together(rays.map((ray) => projector.back(ray)))
        return this.device.map((x) => byLabel(x.labels, x.parts), { labels: this.labels, parts })
      },
    }
  }

  slope(subset: CountedSubset, density: DeviceArray, costs?: DeviceSums): SubsetSlope {
    const { device, model, labels } = this
    const { projector, counts, blank } = subset
    const count = model.basis.length
    using paths = together(this.projectEach(projector, density))
    using bends = together(paths.map(({ shape }) => device.zeros(shape)))
    const rays = [...paths, ...bends]
    device.updateMany(
      rays,
      (x) => {
        const { value, slope, curvature, gains } = this.terms(x.paths, x)
        const reach = total(gains.map((mu, k) => mu.times(x.lengths[k])))
        const stored = [slope, reach.times(curvature)].flatMap((term) => gains.map((mu) => mu.times(term)))
        return costs ? [...stored, value] : stored
      },
      { paths, counts, blank, lengths: this.lengths.get(subset)!, tables: model.tables },
      costs,
    )
    using parts = together(rays.map((ray) => projector.back(ray)))
    const both = together(
      device.mapMany(
        (x) => [byLabel(x.labels, x.parts.slice(0, count)), byLabel(x.labels, x.parts.slice(count)).times(x.subsets)],
        { labels, parts, subsets: this.subsets.length },
      ),
    )
    return { gradient: both[0], curvature: both[1], [Symbol.dispose]: both[Symbol.dispose] }
  }

  /** The line integrals that a density image predicts. */
  integrals(projector: Projector, density: DeviceArray): DeviceArray {
    using paths = together(this.projectEach(projector, density))
    return this.device.map((x) => log(this.model.transmission(x.tables, x.paths)).negated(), {
      paths,
      tables: this.model.tables,
    })
  }

  private projectEach(projector: Projector, image: DeviceArray): DeviceArray[] {
    return range(this.model.basis.length).map((k) => {
      using masked = this.device.map((x) => select(abs(x.labels.minus(k)).below(0.5), x.image, 0), {
        labels: this.labels,
        image,
      })
      return projector.forward(masked)
    })
  }
}
