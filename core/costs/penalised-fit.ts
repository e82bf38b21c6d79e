import { together, type DeviceArray } from '../device/array'
import type { Input, Traced } from '../device/bind'
import type { Device } from '../device/device'
import { constant, type Value } from '../device/formula/value'
import type { ProjectionPlan } from '../geometry/projection-plan'
import { coordinateSweep } from './coordinate-sweep'
import type { ImagePrior } from './image-prior'
import { combined } from './operators/algebra'
import type { RayTerms } from './ray-cost'
import type { CostLine, Images, OwnedImages, SmoothPoint, TwiceSmoothCost } from './smooth'

/** A sum over rays of a function of one or more projections of the image. */
export interface DataTerm<Rays extends Input> {
  readonly rays: Rays
  /** Linear in the image. */
  project(image: DeviceArray): DeviceArray[]
  /** The transpose of `project`. */
  back(rays: Images): DeviceArray
  /** With several paths, `gains` holds the line integral's derivative with respect to each. */
  terms(paths: Value[], rays: Traced<Rays>): RayTerms & { readonly gains?: readonly Value[] }
  /** Given where `project` is this plain projection, whose columns coordinate descent needs. */
  readonly plan?: ProjectionPlan
}

/** Projections that are carried along lines drift in float32, so they are made afresh after this many steps. */
const MAX_CARRIED = 50

/** data(A x) + prior(x). It keeps A x, so an iteration costs one projection each way, however long its line search. */
export class PenalisedFit<Rays extends Input> implements TwiceSmoothCost {
  constructor(
    private readonly device: Device,
    private readonly data: DataTerm<Rays>,
    private readonly prior: ImagePrior,
  ) {}

  at([image]: Images): Promise<SmoothPoint> {
    return this.pointAt(image, together(this.data.project(image)), 0)
  }

  private termsOf(paths: Value[], rays: unknown) {
    return { gains: [constant(1)], ...this.data.terms(paths, rays as Traced<Rays>) }
  }

  private async pointAt(image: DeviceArray, paths: OwnedImages, carried: number): Promise<SmoothPoint> {
    const { device, data, prior } = this
    const inputs = { paths, rays: data.rays as Input }
    const [misfit, roughness] = await Promise.all([
      device.sum((x) => this.termsOf(x.paths, x.rays).value, inputs),
      prior.value(image),
    ])
    const backProjected = (rays: DeviceArray[]) => {
      using owned = together(rays)
      return data.back(owned)
    }
    return {
      value: misfit + roughness,
      gradient: () => {
        const slopes = device.mapMany((x) => {
          const { slope, gains } = this.termsOf(x.paths, x.rays)
          return gains.map((gain) => slope.times(gain))
        }, inputs)
        return together([prior.addGradient(backProjected(slopes), image)])
      },
      curve: ([direction]) => {
        using changes = together(data.project(direction))
        const responses = device.mapMany(
          (x) => {
            const { curvature, gains } = this.termsOf(x.paths, x.rays)
            return gains.map((gain) => combined(gains, x.changes).times(curvature).times(gain))
          },
          { ...inputs, changes },
        )
        return together([prior.addCurve(backProjected(responses), image, direction)])
      },
      along: ([direction]) => this.line(image, paths, direction, carried + 1),
      sweep:
        data.plan &&
        (async ([gradient]) => {
          using curvature = device.map((x) => this.termsOf(x.paths, x.rays).curvature, inputs)
          const rays = { plan: data.plan!, curvature: await curvature.read() }
          const change = coordinateSweep(await gradient.read(), rays, await prior.springs(image))
          return together([device.zeros(image.shape).write(change)])
        }),
      [Symbol.dispose]: paths[Symbol.dispose],
    }
  }

  private line(image: DeviceArray, paths: Images, direction: DeviceArray, carried: number): CostLine {
    const { device, data, prior } = this
    const changes = together(data.project(direction))
    const moved = (x: { paths: Value[]; changes: Value[]; length: Value }) =>
      x.paths.map((path, k) => path.plus(x.changes[k].times(x.length)))
    return {
      addSlope: (sums, length) => {
        device.addUp(
          sums,
          (x) => {
            const { slope, curvature, gains } = this.termsOf(moved(x), x.rays)
            const change = combined(gains, x.changes)
            return [slope.times(change), curvature.times(change).times(change)]
          },
          { paths, changes, length, rays: data.rays as Input },
        )
        prior.addSlope(sums, image, direction, length)
      },
      pointAt: (length, images) =>
        carried < MAX_CARRIED
          ? this.pointAt(images[0], together(device.mapMany(moved, { paths, changes, length })), carried)
          : this.at(images),
      [Symbol.dispose]: changes[Symbol.dispose],
    }
  }
}
