import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { voxelIndex, type Lookup } from '../../device/formula/inputs'
import type { Value } from '../../device/formula/value'
import type { Grid, Shape } from '../../geometry/grid'
import type { EventPlan } from '../../geometry/pet/event-plan'
import type { LinePlan } from '../../geometry/pet/line-plan'
import { blurred } from '../operators/blur'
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

/** Likewise along the lines of some events, each about the place that its time gives. */
export function eventProjector(device: Device, plan: EventPlan): SystemOperator {
  const [volumeShape, projectionShape]: Shape[] = [plan.lines.volume, [1, 1, plan.bins.length]]
  return {
    volumeShape,
    projectionShape,
    forward(image, into = device.zeros(projectionShape)) {
      device.backend.forwardEvents(plan, image.id, into.id)
      return into
    },
    back(values, into = device.zeros(volumeShape)) {
      device.backend.backEvents(plan, values.id, into.id)
      return into
    },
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

/** 1 in the voxels within a plan's radius, from a table of its `runs`, else 0. */
function withinRadius(runs: Lookup): Value {
  const [row, across] = [voxelIndex.y().times(2), voxelIndex.x()]
  return across.atLeast(runs.at(row)).times(across.below(runs.at(row.plus(1))))
}

/** The projector along a plan's lines after a Gaussian blur of the image, which stands for the scanner's resolution. */
export function withResolution(
  device: Device,
  inner: SystemOperator,
  plan: LinePlan,
  grid: Grid,
  fwhm: number,
): SystemOperator {
  if (fwhm === 0) return inner
  const runs = device.table(plan.runs)
  return {
    volumeShape: inner.volumeShape,
    projectionShape: inner.projectionShape,
    forward(image, into) {
      using inside = device.map((x) => x.image.times(withinRadius(x.runs)), { image, runs })
      using smooth = blurred(device, grid, inside, fwhm)
      return inner.forward(smooth, into)
    },
    back(bins, into) {
      using sharp = inner.back(bins)
      using smooth = blurred(device, grid, sharp, fwhm)
      const target = into ?? device.zeros(inner.volumeShape)
      return device.update(target, (x) => x.target.plus(x.smooth.times(withinRadius(x.runs))), { target, smooth, runs })
    },
  }
}
