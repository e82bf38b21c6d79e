import type { DeviceArray } from '../device/array'
import type { Device, Projector } from '../device/device'
import { log } from '../device/formula/value'
import type { CalibrationCurve } from './calibration-curve'
import type { SpectralModel } from './spectral-model'

/** Gives the line integrals that an image predicts, as a new array for each projector. */
export type RayModel = (image: DeviceArray) => Disposable & { integrals(projector: Projector): DeviceArray }

export const monochromatic: RayModel = (image) => ({
  integrals: (projector) => projector.forward(image),
  [Symbol.dispose]() {},
})

/**
 * Line integrals under a spectrum, from one projection for each effect. This is the sum that the paper's walk along
 * each ray approximates to first order, and it needs no ordered walk.
 */
export function polychromaticRays(device: Device, model: SpectralModel, curve: CalibrationCurve): RayModel {
  return (image) => {
    const steepImage = device.map((x) => curve.steepPart(x.image), { image })
    return {
      integrals(projector) {
        const whole = projector.forward(image)
        using steep = projector.forward(steepImage)
        return device.update(
          whole,
          (x) => log(model.transmission(x.tables, [x.whole.minus(x.steep), x.steep])).negated(),
          { whole, steep, tables: model.tables },
        )
      },
      [Symbol.dispose]: () => steepImage[Symbol.dispose](),
    }
  }
}
