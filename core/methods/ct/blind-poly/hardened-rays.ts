import { spread } from '../../../base/numbers'
import type { SmoothCost } from '../../../costs/composite'
import type { CountedSubset } from '../../../costs/counted-data'
import { poissonDeviance } from '../../../costs/poisson-deviance'
import type { DeviceArray, DeviceTable } from '../../../device/array'
import type { Traced } from '../../../device/bind'
import type { Device } from '../../../device/device'
import { exp, log, max, type Value } from '../../../device/formula/value'
import { curveAt, type HardeningCurve } from './hardening-curve'
import { fitCurve, PathHistogram } from './spectrum-fit'

/** The spectrum is fitted to whole views that hold about this many rays, however large the scan. */
const SAMPLED_RAYS = 2 ** 19
const MIN_VIEWS = 8

type Rays = Traced<{ paths: DeviceArray; counts: DeviceArray; blank: DeviceArray; cubics: DeviceTable }>

const meanCounts = ({ paths, blank, cubics }: Rays) => blank.times(exp(curveAt(cubics, paths).integral.negated()))

const slopeOf = ({ paths, cubics }: Rays) => curveAt(cubics, paths).slope

/** The inverse variance of a ray's path. */
const information = (rays: Rays) => meanCounts(rays).times(slopeOf(rays).squared())

/** The Poisson cost of an image of one material, under a hardening curve that can be fitted in turn. */
export class HardenedRays implements SmoothCost, Disposable {
  private readonly cubics: DeviceTable
  private sample?: { counts: Float32Array; blank: Float32Array }[]

  constructor(
    private readonly device: Device,
    private readonly data: CountedSubset,
    private current: HardeningCurve,
  ) {
    this.cubics = device.table(current.cubics())
  }

  get curve(): HardeningCurve {
    return this.current
  }

  set curve(curve: HardeningCurve) {
    this.current = curve
    this.cubics.write(curve.cubics())
  }

  project(image: DeviceArray): DeviceArray {
    return this.data.projector.forward(image)
  }

  value(paths: DeviceArray): Promise<number> {
    return this.device.sum((x) => poissonDeviance(x.counts, meanCounts(x)), this.inputs(paths))
  }

  gradient(paths: DeviceArray): DeviceArray {
    return this.backProjected(paths, (x) => x.counts.minus(meanCounts(x)).times(slopeOf(x)))
  }

  /** The back projection of each path's inverse variance. */
  backWeights(paths: DeviceArray): DeviceArray {
    return this.backProjected(paths, information)
  }

  /**
   * A ray that grazes the object can hold thousands of times the information of one through it, which the voxels are
   * too coarse to use, and it would set the solver's step. This dims such rays to `maxRatio` times the typical one.
   */
  async limitTrust(paths: DeviceArray, maxRatio: number): Promise<void> {
    const { device, data } = this
    const [logs, length] = await device.reduce(
      'sum',
      (x) => [log(information(x)).times(max(x.paths, 0)), max(x.paths, 0)],
      this.inputs(paths),
    )
    if (!(length > 0)) return
    device.updateMany(
      [data.counts, data.blank],
      (x) => [x.counts, x.blank].map((signal) => signal.times(x.limit.over(max(information(x), x.limit)))),
      { ...this.inputs(paths), limit: maxRatio * Math.exp(logs / length) },
    )
    this.sample = undefined
  }

  /** The curve that best explains the counts, were these the paths. */
  async fitted(paths: DeviceArray, maxSteps: number): Promise<HardeningCurve> {
    const [viewCount, columns, rows] = paths.shape
    const pixels = columns * rows
    const views = spread(viewCount, Math.max(Math.floor(SAMPLED_RAYS / pixels), MIN_VIEWS))
    const read = (rays: DeviceArray) =>
      Promise.all(views.length === viewCount ? [rays.read()] : views.map((view) => rays.read(view * pixels, pixels)))
    if (!this.sample) {
      const blank = await read(this.data.blank)
      this.sample = (await read(this.data.counts)).map((counts, part) => ({ counts, blank: blank[part] }))
    }
    const sampledPaths = await read(paths)
    const histogram = new PathHistogram()
    this.sample.forEach(({ counts, blank }, part) => histogram.add(sampledPaths[part], counts, blank))
    return fitCurve(this.curve, histogram, maxSteps)
  }

  /** The spectrum step. The fit saw only a sample, so it is kept only if it lowers the cost of all rays. */
  async refit(paths: DeviceArray, cost: number): Promise<number> {
    const old = this.curve
    this.curve = await this.fitted(paths, 4)
    const lowered = await this.value(paths)
    if (lowered < cost) return lowered
    this.curve = old
    return cost
  }

  /** What makes these paths add up to the measured line integrals, less air's. */
  async matchingScale(paths: DeviceArray): Promise<number> {
    const [measured, modelled] = await this.device.reduce(
      'sum',
      (x) => [curveAt(x.cubics, x.paths).integral.minus(x.air), x.paths],
      { paths, cubics: this.cubics, air: this.curve.air },
    )
    return modelled > 0 && measured > 0 ? measured / modelled : 1
  }

  [Symbol.dispose](): void {
    this.cubics[Symbol.dispose]()
  }

  private inputs(paths: DeviceArray) {
    return { paths, counts: this.data.counts, blank: this.data.blank, cubics: this.cubics }
  }

  private backProjected(paths: DeviceArray, formula: (rays: Rays) => Value): DeviceArray {
    using rays = this.device.map(formula, this.inputs(paths))
    return this.data.projector.back(rays)
  }
}
