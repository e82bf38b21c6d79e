import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { InputError } from '../../core/base/errors'
import { fileNames } from '../../core/data/result/file-names'
import type { Result } from '../../core/data/result/result'
import { fittedDescription } from '../../core/data/result/series-label'
import { convertSeries } from '../../core/engine/convert'
import { hasRecipe, reformatsOf, type Output } from '../../core/engine/protocols/outputs'
import { reformat } from '../../core/engine/reformat/reformat'
import type { Reconstruction } from '../engine/open-reconstruction'
import { deliver, type OutputOptions } from './output-options'
import { showProgress } from './progress'
import { labelOf } from './series-label'

/** Reconstructs one output, and hands its result to `keep` while that can still be read. */
type Make = (name: string, out: string, keep: (result: Result) => Promise<void>) => Promise<void>

/** Makes each output in a folder of its own within `--out`, as the series of one study, numbered in a row. */
export async function makeOutputs(
  outputs: readonly Output[],
  { input }: Reconstruction,
  options: OutputOptions,
  make: Make,
): Promise<void> {
  const folders = fileNames(outputs.map(({ name }) => name))
  const folderOf = (output: Output) => join(options.out, folders[outputs.indexOf(output)])
  const study = { seed: randomUUID(), moment: Date.now() }
  let number = options.seriesNumber

  async function keep(output: Output, result: Result) {
    const seriesNumber = number ?? labelOf(result, output.name, options).number!
    const seriesDescription = options.seriesDescription && fittedDescription(options.seriesDescription, output.name)
    number = seriesNumber + result.maps.length
    const own = { ...options, out: folderOf(output), seriesNumber, seriesDescription }
    await deliver({ ...result, study }, output.name, own)
  }
  async function cut(source: Result, name?: string) {
    for (const output of reformatsOf(outputs, name))
      await keep(output, await showProgress(reformat(source, output.reformat)))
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
    await make(output.name, folderOf(output), async (result) => {
      await keep(output, result)
      await cut(result, output.name)
    })
  }
}
