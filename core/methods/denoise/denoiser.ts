import { InputError } from '../../base/errors'
import { extremes } from '../../base/numbers'
import type { Values } from '../../base/settings'
import { waterMuIn } from '../../corrections/units'
import type { Problem, Steps } from '../../data/problem'
import { objectSupportOf } from '../../data/scan/object-support'
import type { DeviceArray } from '../../device/array'
import { select } from '../../device/formula/value'
import { downloadVolume, uploadVolume } from '../../device/layout'
import { openModel, type DenoisingModel } from './model'
import { noiseUnit } from './noise-unit'
import { giveBackStructure } from './safeguards'
import type { MODEL_SETTINGS } from './settings'
import { overTiles } from './tiles'

export type ModelChoice = Values<typeof MODEL_SETTINGS> & { readonly waterMu?: number }

/** A model, and the unit that it reads. */
export class Denoiser implements Disposable {
  private constructor(
    private readonly problem: Problem,
    private readonly model: DenoisingModel,
    private readonly unit: ModelChoice['denoiseUnit'],
    private readonly waterMu: number,
    private readonly isShipped: boolean,
  ) {}

  /** A model that cannot work fails here, before any reconstruction. */
  static async open(problem: Problem, { denoiseModel: model, denoiseUnit, waterMu }: ModelChoice): Promise<Denoiser> {
    const unit = model ? (denoiseUnit ?? 'hu') : 'noise'
    const water =
      unit === 'hu'
        ? (waterMu ?? (await waterMuIn(problem.scan, async () => (await objectSupportOf(problem.scan)).typical)))
        : 1
    const opened = await openModel(model)
    if (water === undefined) {
      opened[Symbol.dispose]()
      throw new InputError(
        'Your model is taken to read HU, and this scan does not give the attenuation of water. Set waterMu, or another denoiseUnit.',
      )
    }
    if (model) problem.chose({ denoiseUnit: unit })
    problem.warn(
      `Denoised by a neural network${model ? ' of your own' : ' trained on simulated phantoms'}. It can remove or invent faint detail: check findings on a result made without it.`,
    )
    return new Denoiser(problem, opened, unit, water, !model)
  }

  /** Whether it can read maps that are not attenuation. */
  get takesAnyUnit(): boolean {
    return this.unit === 'noise' || this.unit === '0-1'
  }

  /** A new array. Voxels that are exactly 0, as outside the field of view, stay 0. */
  async *apply(image: DeviceArray, { isFinal = true } = {}): Steps<DeviceArray> {
    const { device, grid } = this.problem
    const values = await downloadVolume(image)
    const [zero, step] = this.scaleFor(values)
    for (let at = 0; at < values.length; at++) values[at] = (values[at] - zero) / step
    const denoised = uploadVolume(device, grid, yield* overTiles(this.model, values, grid.size))
    device.update(denoised, (x) => select(x.image, x.denoised.times(x.step).plus(x.zero), 0), {
      image,
      denoised,
      zero,
      step,
    })
    // Between iterations it is the data that give structure back.
    if (this.isShipped && isFinal) await giveBackStructure(device, grid, image, denoised)
    return denoised
  }

  [Symbol.dispose](): void {
    this.model[Symbol.dispose]()
  }

  /** The values that the model reads as 0, and as a step of 1. */
  private scaleFor(values: Float32Array): [number, number] {
    if (this.unit === 'hu') return [this.waterMu, this.waterMu / 1000]
    if (this.unit === 'mu') return [0, 1]
    const [low, high] = extremes(values)
    if (this.unit === 'noise')
      return [low, Math.max(noiseUnit(values, this.problem.grid.size), 1e-6 * (high - low)) || 1]
    return [low, high - low || 1]
  }
}
