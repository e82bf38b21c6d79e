import { together, type DeviceArray } from '../device/array'
import type { Device, Projector } from '../device/device'
import { log } from '../device/formula/value'
import type { CalibrationCurve } from './calibration-curve'
import type { SpectralModel } from './spectral-model'

/** Gives the line integrals that an image predicts, as a new array for each projector. */
export type RayModel = (image: DeviceArray) => Disposable & {
  integrals(projector: Projector, known?: KnownRays): DeviceArray
}

export interface KnownRays {
  /** Which of the scan's views the projector has. */
  readonly views: readonly number[]
  /** The image's plain projection, where the caller has it already. */
  readonly straight?: DeviceArray
}

/** For some views: both projections of what lies around the grid, and the line integrals of that alone. */
export type OutsidePaths = (views: readonly number[]) => { whole: DeviceArray; steep: DeviceArray; alone: DeviceArray }

export const monochromatic: RayModel = (image) => ({
  integrals: (projector) => projector.forward(image),
  [Symbol.dispose]() {},
})

/**
 * Line integrals under a spectrum, from one projection for each effect. This is the sum that the paper's walk along
 * each ray approximates to first order, and it needs no ordered walk. With `outside`, they are what the image adds to
 * a beam that its surroundings have hardened.
 */
export function polychromaticRays(
  device: Device,
  model: SpectralModel,
  curve: CalibrationCurve,
  outside?: OutsidePaths,
): RayModel {
  return (image) => {
    const steepImage = device.map((x) => curve.steepPart(x.image), { image })
    return {
      integrals(projector, known) {
        using projected = known?.straight ? undefined : projector.forward(image)
        const whole = known?.straight ?? projected!
        const steep = projector.forward(steepImage)
        const around = outside?.(known!.views)
        using _paths = together(Object.values(around ?? {}))
        return device.update(
          steep,
          (x) => {
            const [all, part] = [x.whole.plus(x.around?.whole ?? 0), x.steep.plus(x.around?.steep ?? 0)]
            return log(model.transmission(x.tables, [all.minus(part), part]))
              .plus(x.around?.alone ?? 0)
              .negated()
          },
          { whole, steep, around, tables: model.tables },
        )
      },
      [Symbol.dispose]: () => steepImage[Symbol.dispose](),
    }
  }
}
