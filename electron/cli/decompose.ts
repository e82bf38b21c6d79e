import type { Command } from 'commander'
import { resolveSettings } from '../../core/base/settings'
import { addJobOptions, type JobOptions } from './job-options'
import { repeated } from './option-values'
import { addOutputOptions, type OutputOptions } from './output-options'

interface Options extends JobOptions, OutputOptions {
  readonly basis?: string
  readonly series?: string[]
}

async function run(inputs: string[], options: Options): Promise<void> {
  const [{ decompose }, { DECOMPOSE }, { openBasisTable, openEnergyImages }, { runJob }] = await Promise.all([
    import('../../core/engine/decompose'),
    import('../../core/methods/spectral/decompose/settings'),
    import('../engine/open-energy-images'),
    import('./run-job'),
  ])
  const { set: settings = {}, units } = options
  // A misspelt setting should not wait for large images to open.
  resolveSettings(DECOMPOSE.settings, settings)
  const basis = options.basis === undefined ? undefined : openBasisTable(options.basis)
  const { expandPatterns } = await import('./path-patterns')
  const images = await openEnergyImages(expandPatterns(inputs), options.series)
  await runJob({ ...options, task: 'Material maps' }, { settings, units }, (device) =>
    decompose(images, { settings, units, basis }, device),
  )
}

export function addDecompose(program: Command): void {
  const command = program
    .command('decompose')
    .description('make material maps from images at two or more energies')
    .argument('<images...>', 'a CT series or a TIFF, NPY, NIfTI or NRRD file for each energy, or a folder with a pair')
    .option('--basis <csv>', 'material names, then for each image a row of what 1 g/ml of each reads in it')
    .option('--series <id>', 'which DICOM series, where there are more; once for each', repeated(String))
  addOutputOptions(addJobOptions(command)).action(run)
}
