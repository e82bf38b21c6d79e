import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { fileNames } from '../../core/data/result/file-names'
import { seriesCount } from '../../core/data/result/frames'
import type { Result } from '../../core/data/result/result'
import { fittedDescription } from '../../core/data/result/series-label'
import type { Output } from '../../core/engine/protocols/outputs'
import { makeEachOutput } from '../engine/each-output'
import type { Reconstruction } from '../engine/open-reconstruction'
import { labelOf } from '../engine/series-label'
import { deliver, type OutputOptions } from './output-options'
import { showProgress } from './progress'

/** Reconstructs one output, and hands its result to `keep` while that can still be read. */
type Make = (name: string, out: string, keep: (result: Result) => Promise<void>) => Promise<void>

/** Makes each output in a folder of its own within `--out`, as the series of one study, numbered in a row. */
export async function makeOutputs(
  outputs: readonly Output[],
  source: Reconstruction,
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
    number = seriesNumber + seriesCount(result.maps)
    const own = { ...options, out: folderOf(output), seriesNumber, seriesDescription }
    await deliver({ ...result, study }, output.name, own)
  }
  await makeEachOutput(outputs, source, {
    make: (output, use) => make(output.name, folderOf(output), use),
    finish: showProgress,
    keep,
  })
}
