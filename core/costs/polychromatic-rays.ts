import type { Device } from '../device/device'
import { log } from '../formula/value'
import type { RayModel } from '../solvers/osc'
import type { CalibrationCurve } from './calibration-curve'
import type { SpectralModel } from './spectral-model'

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
