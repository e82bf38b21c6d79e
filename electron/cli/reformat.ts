import type { Command } from 'commander'
import { SLAB_MODES } from '../../core/data/result/result'
import { PLANE_NAMES } from '../../core/data/review/planes'
import type { Reformat } from '../../core/data/review/reformat'
import { choiceOf, numberList, parseLength } from './option-values'
import { addOutputOptions, deliver, type OutputOptions } from './output-options'

interface Options extends OutputOptions, Reformat {
  readonly series?: string
}

const OTHER_MODES = { average: 'mean', max: 'mip', min: 'minip', minimum: 'minip' }

async function run(input: string, options: Options): Promise<void> {
  const [{ reformat }, { reformatTitle }, { convertSeries }, { openSeries }, { showProgress }] = await Promise.all([
    import('../../core/engine/reformat/reformat'),
    import('../../core/data/review/reformat'),
    import('../../core/engine/convert'),
    import('../dicom/open-series'),
    import('./progress'),
  ])
  const { plane, thickness, interval, mode, tilt, range } = options
  const wanted = { plane, thickness, interval, mode, tilt, range }
  const source = convertSeries(await openSeries(input, { series: options.series }), { input })
  const result = await showProgress(reformat(source, wanted))
  await deliver(result, reformatTitle(wanted), options)
}

export function addReformat(program: Command): void {
  const command = program
    .command('reformat')
    .description('cut a series into thick slices in any plane')
    .argument('<input>', 'DICOM images, or the folder of a result in DICOM')
    .addOption(choiceOf('--plane <plane>', 'the patient’s plane', PLANE_NAMES).makeOptionMandatory())
    .requiredOption('--thickness <mm>', 'of each slice', parseLength)
    .option('--interval <mm>', 'from one slice to the next (default: the thickness)', parseLength)
    .addOption(choiceOf('--mode <mode>', 'how a slice combines what it holds', SLAB_MODES, OTHER_MODES).default('mean'))
    .option('--tilt <x,y,z>', 'degrees to turn the plane about the patient’s axes', numberList('15,0,0'))
    .option('--range <from,to>', 'patient millimetres across the slices (default: all)', numberList('-40,25'))
    .option('--series <id>', 'which series, where there are several ("sinoptic inspect" lists them)')
  addOutputOptions(command).action(run)
}
