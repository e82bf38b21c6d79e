import { extremes, smoothStep } from '../base/numbers'
import { fourierTransform, powerOfTwoFrom } from '../base/numerics/fourier'
import { RobustFit, type CountModel } from '../costs/robust-fit'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { max, sqrt } from '../device/formula/value'
import { downloadVolume, uploadVolume } from '../device/layout'
import type { Grid, Shape } from '../geometry/grid'

/** A voxel all of whose readings are rejected still needs a scale: this share of the typical one. */
const MIN_SCALE = 0.1
/** A measured spectrum is not to be trusted below this share of its peak. */
const MIN_GAIN = 1e-4

/**
 * Approximates the Hessian AᵀDA + λLᵀL of `projectedNewton`, where D holds the readings' weights, by
 *
 *     M = S (AᵀA + λ / mean(S)² · LᵀL) S,     S diagonal, with Sⱼ² = Σᵢ Aᵢⱼ² Dᵢ / Σᵢ Aᵢⱼ²
 *
 * The middle is taken to be a convolution within each slice, and is inverted by Fourier transforms on the host.
 *
 * Kubínová and Nagy, "Robust regression for mixed Poisson-Gaussian model", (20) to (23).
 */
export class Preconditioner {
  private readonly grid: Grid
  private readonly width: number
  private readonly height: number
  private spectra?: { data: Float64Array; penalty: Float64Array }

  constructor(
    private readonly device: Device,
    private readonly model: CountModel,
    [ny, nx, nz]: Shape,
  ) {
    this.grid = { size: [nx, ny, nz], voxel: [1, 1, 1], centre: [0, 0, 0] }
    this.width = powerOfTwoFrom(nx)
    this.height = powerOfTwoFrom(ny)
  }

  /** M⁻¹ on the voxels where `free` is 1, for the readings' `weights` and the penalty's. */
  async inverse(weights: DeviceArray, weight: number, free: DeviceArray) {
    const { device } = this
    const { data, penalty } = (this.spectra ??= await this.measureSpectra(free.shape))
    const scales = this.model.backSquared(weights)
    const [sum, count] = await device.reduce('sum', (x) => [sqrt(max(x.scales, 0)).times(x.free), x.free], {
      scales,
      free,
    })
    const typical = sum > 0 ? sum / count : 1
    const minScale = MIN_SCALE * typical
    device.update(scales, (x) => x.free.over(max(sqrt(max(x.scales, 0)), x.minScale)), { scales, free, minScale })
    const gains = data.map((gain, at) => 1 / (data.length * (gain + (weight / typical ** 2) * penalty[at])))
    const apply = async (residual: DeviceArray) => {
      using scaled = device.map((x) => x.residual.times(x.scales), { residual, scales })
      const filtered = uploadVolume(device, this.grid, this.filtered(await downloadVolume(scaled), gains))
      return device.update(filtered, (x) => x.filtered.times(x.scales), { filtered, scales })
    }
    return Object.assign(apply, { [Symbol.dispose]: () => scales[Symbol.dispose]() })
  }

  /** In place. The gains are real and even, so one transform carries two slices. */
  private filtered(values: Float32Array, gains: Float64Array): Float32Array {
    const [nx, ny, nz] = this.grid.size
    const plane = { real: new Float64Array(gains.length), imaginary: new Float64Array(gains.length) }
    const parts = [plane.real, plane.imaginary]
    for (let z = 0; z < nz; z += 2) {
      const eachRow = (copy: (part: Float64Array, inPlane: number, inVolume: number) => void) =>
        parts.slice(0, nz - z).forEach((part, k) => {
          for (let y = 0; y < ny; y++) copy(part, y * this.width, ((z + k) * ny + y) * nx)
        })
      parts.forEach((part) => part.fill(0))
      eachRow((part, inPlane, inVolume) => part.set(values.subarray(inVolume, inVolume + nx), inPlane))
      fourierTransform(plane, this.width)
      for (const part of parts) for (let at = 0; at < part.length; at++) part[at] *= gains[at]
      fourierTransform(plane, this.width, true)
      eachRow((part, inPlane, inVolume) => values.set(part.subarray(inPlane, inPlane + nx), inVolume))
    }
    return values
  }

  /** From the responses to the middle voxel. */
  private async measureSpectra(shape: Shape) {
    const { device, model } = this
    using impulse = middleImpulse(device, shape)
    using projection = model.forward(impulse)
    using spread = model.back(projection)
    using hessianProduct = new RobustFit(device, model, 1).withPenalty(device.zeros(shape), impulse)
    const [data, penalty] = [await this.spectrumOf(spread), await this.spectrumOf(hessianProduct)]
    const minGain = MIN_GAIN * extremes(data)[1] || 1
    return { data: data.map((gain) => Math.max(gain, minGain)), penalty: penalty.map((gain) => Math.max(gain, 0)) }
  }

  private async spectrumOf(response: DeviceArray): Promise<Float64Array> {
    const { width, height } = this
    const [nx, ny, nz] = this.grid.size
    const plane = { real: new Float64Array(width * height), imaginary: new Float64Array(width * height) }
    // A projector's response reaches the grid's edge, and cutting it off there would ring.
    const taper = (step: number, count: number) => 1 - smoothStep((4 * Math.abs(step)) / count - 1)
    const middleSlice = await downloadVolume(response, nz >> 1, 1)
    middleSlice.forEach((value, at) => {
      const [x, y] = [(at % nx) - (nx >> 1), Math.floor(at / nx) - (ny >> 1)]
      plane.real[((y + height) % height) * width + ((x + width) % width)] = value * taper(x, nx) * taper(y, ny)
    })
    fourierTransform(plane, width)
    return plane.real
  }
}

export function middleImpulse(device: Device, shape: Shape): DeviceArray {
  const [y, x, z] = shape.map((count) => count >> 1)
  return device.zeros(shape).write(Float32Array.of(1), (y * shape[1] + x) * shape[2] + z)
}
