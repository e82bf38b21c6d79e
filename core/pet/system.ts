import type { DeviceArray } from '../device/array'
import type { Shape } from '../device/backend'
import type { Device } from '../device/device'
import { voxelIndex } from '../formula/inputs'
import type { Grid } from '../geometry/grid'
import { blurred } from '../operators/blur'
import type { LinePlan } from './line-plan'
import type { SystemOperator } from './problem'

/** Integrals along a plan's lines of response, in mm. */
export class LineProjector implements SystemOperator {
  readonly volumeShape: Shape
  readonly projectionShape: Shape

  constructor(
    private readonly device: Device,
    readonly plan: LinePlan,
  ) {
    this.volumeShape = plan.volume
    this.projectionShape = plan.sinogram
  }

  forward(image: DeviceArray, into = this.device.zeros(this.projectionShape)): DeviceArray {
    this.check(image, into)
    this.device.backend.forwardLines(this.plan, image.id, into.id)
    return into
  }

  back(bins: DeviceArray, into = this.device.zeros(this.volumeShape)): DeviceArray {
    this.check(into, bins)
    this.device.backend.backLines(this.plan, bins.id, into.id)
    return into
  }

  private check(image: DeviceArray, bins: DeviceArray): void {
    if (`${image.shape} ${bins.shape}` !== `${this.volumeShape} ${this.projectionShape}`)
      throw new Error(`Arrays of ${image.shape.join('x')} and ${bins.shape.join('x')} do not fit the projector`)
  }
}

/** The operator with each bin multiplied by its factor. */
export function withFactors(device: Device, inner: SystemOperator, factors: DeviceArray): SystemOperator {
  return {
    volumeShape: inner.volumeShape,
    projectionShape: inner.projectionShape,
    forward(image, into) {
      const bins = inner.forward(image)
      if (!into) return device.update(bins, (x) => x.bins.times(x.factors), { bins, factors })
      using added = bins
      return device.update(into, (x) => x.into.plus(x.added.times(x.factors)), { into, added, factors })
    },
    back(bins, into) {
      using weighted = device.map((x) => x.bins.times(x.factors), { bins, factors })
      return inner.back(weighted, into)
    },
  }
}

/** Sets the voxels beyond a plan's radius to 0, in place. */
export function maskToPlan(device: Device, { runs }: LinePlan, image: DeviceArray): DeviceArray {
  using table = device.table(runs)
  return device.update(
    image,
    (x) => {
      const [row, across] = [voxelIndex.y().times(2), voxelIndex.x()]
      return x.image.times(across.atLeast(x.table.at(row))).times(across.below(x.table.at(row.plus(1))))
    },
    { image, table },
  )
}

/** The projector after a Gaussian blur of the image, which stands for the scanner's resolution. */
export function withResolution(device: Device, inner: LineProjector, grid: Grid, fwhm: number): SystemOperator {
  return {
    volumeShape: inner.volumeShape,
    projectionShape: inner.projectionShape,
    forward(image, into) {
      using inside = maskToPlan(device, inner.plan, device.copy(image))
      using smooth = blurred(device, grid, inside, fwhm)
      return inner.forward(smooth, into)
    },
    back(bins, into) {
      using sharp = inner.back(bins)
      const smooth = maskToPlan(device, inner.plan, blurred(device, grid, sharp, fwhm))
      if (!into) return smooth
      using added = smooth
      return device.addScaled(into, 1, added)
    },
  }
}
