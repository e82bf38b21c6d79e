import { InputError } from '../../core/base/errors'
import type { Result } from '../../core/data/result/result'
import type { JobSteps } from '../../core/engine/checkpoints/resumable'
import { convertSeries } from '../../core/engine/convert'
import { hasRecipe, reformatsOf, type Output, type RecipeOutput } from '../../core/engine/protocols/outputs'
import { reformat } from '../../core/engine/reformat/reformat'
import type { Reconstruction } from './open-reconstruction'

interface Makers {
  /** Reconstructs one output, and hands its result to `use` while that can still be read. */
  make(output: RecipeOutput, use: (result: Result) => Promise<void>): Promise<void>
  /** Runs a reformat to its end. */
  finish(steps: JobSteps): Promise<Result>
  keep(output: Output, result: Result): Promise<void>
}

/** Makes the outputs of a protocol, each reconstruction followed by its reformats. */
export async function makeEachOutput(
  outputs: readonly Output[],
  { input }: Reconstruction,
  { make, finish, keep }: Makers,
): Promise<void> {
  async function cut(source: Result, name?: string) {
    for (const output of reformatsOf(outputs, name)) await keep(output, await finish(reformat(source, output.reformat)))
  }

  const [ofImages] = reformatsOf(outputs)
  if (ofImages) {
    if (!('series' in input))
      throw new InputError(
        `"${ofImages.name}" is cut from a scanner’s images, and these are raw data. Give it a "from".`,
      )
    await cut(convertSeries(input.series))
  }
  for (const output of outputs.filter(hasRecipe)) {
    await make(output, async (result) => {
      await keep(output, result)
      await cut(result, output.name)
    })
  }
}
