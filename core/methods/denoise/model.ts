import { InputError } from '../../base/errors'
import type { Vec3 } from '../../geometry/vector'

/** A network that takes a block of an image and gives the same block with less noise. */
export interface DenoisingModel extends Disposable {
  /** The block's length along x, y and z where the model fixes it. A model of slices fixes z at 1. */
  readonly fixedSize: readonly (number | undefined)[]
  /** Both blocks are indexed z, y, x. */
  run(block: Float32Array, size: Vec3): Promise<Float32Array>
}

/** Opens a user's file, or without one the model that Sinoptic ships. */
export type ModelOpener = (path?: string) => Promise<DenoisingModel>

let opener: ModelOpener | undefined

/** Running a model takes native code, which core cannot import, so the process that computes lends it. */
export function provideModels(open: ModelOpener): void {
  opener = open
}

export function openModel(path?: string): Promise<DenoisingModel> {
  if (!opener) throw new InputError('Learned denoising is not available in this process.')
  return opener(path)
}
