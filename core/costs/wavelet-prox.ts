import { together } from '../device/array'
import { volumeShape, type Device } from '../device/device'
import { abs, clamp } from '../device/formula/value'
import type { Grid } from '../geometry/grid'
import { nonNegative, type Constraint } from './composite'
import { DualProx, withExtrapolation, type Sparsifier } from './dual-prox'
import { Wavelet, type WaveletName } from './operators/wavelet'

export interface WaveletOptions {
  readonly weight: number
  readonly wavelet?: WaveletName
  readonly levels?: number
  readonly constraint?: Constraint
  readonly maxSteps?: number
}

export function waveletSparsifier(
  device: Device,
  grid: Grid,
  { wavelet, levels, constraint = nonNegative }: Omit<WaveletOptions, 'weight' | 'maxSteps'> = {},
): Sparsifier {
  const basis = new Wavelet(device, grid, wavelet, levels)
  return {
    constraint,
    squaredNorm: 1,
    ignoresLevel: false,
    newDual: () => together([device.zeros(volumeShape(grid))]),
    async norm(image) {
      using coefficients = basis.analyse(image)
      return await device.sum((x) => abs(x.coefficients), { coefficients })
    },
    addGap(sums, image, [dual], share) {
      using parts = basis.analyse(image)
      const inputs = { parts, dual, share }
      device.addUp(sums, (x) => [abs(x.parts).minus(x.parts.times(x.dual)).minus(abs(x.parts).times(x.share))], inputs)
    },
    primal(target, point, lambda, [dual], allowed) {
      using pull = basis.synthesise(dual)
      device.update(target, (x) => allowed(x.point.minus(x.lambda.times(x.pull))), { point, lambda, pull })
    },
    ascend({ image, ...inputs }) {
      using parts = basis.analyse(image)
      device.updateMany(
        [...inputs.dual, ...inputs.ahead],
        (x) => withExtrapolation([clamp(x.ahead[0].plus(x.parts.times(x.rate)), -1, 1)], x),
        { ...inputs, parts },
      )
    },
  }
}

/** The proximal map of the ℓ1 norm of an image's wavelet coefficients on a convex set. Shrinking, then clipping, is not. */
export class WaveletProx extends DualProx {
  constructor(device: Device, grid: Grid, options: WaveletOptions) {
    super(device, waveletSparsifier(device, grid, options), options.weight, options.maxSteps)
  }
}
