import type { Command } from 'commander'
import { UNIT_CHOICES, type UnitChoice } from '../../core/data/job'
import { choiceOf, parseSetting } from './option-values'
import { addOutputOptions, deliver, type OutputOptions } from './output-options'

interface Options extends OutputOptions {
  readonly units?: UnitChoice
  readonly series?: string
  readonly set?: Record<string, string>
}

const SETTINGS_HELP = `
Settings for --units suv, each in place of the header's value:
  weight=KG  height=CM  sex=M|F|O  dose=MBQ  injectionTime=HH:MM:SS  halfLife=SECONDS
Setting for --units hu or mu:
  waterMu=PER_MM
Setting for images that give no pixel size:
  pixelSize=MM`

async function run(input: string, options: Options): Promise<void> {
  const start = performance.now()
  const [{ convertSeries }, { openSeries }] = await Promise.all([
    import('../../core/engine/convert'),
    import('../dicom/open-series'),
  ])
  const series = await openSeries(input, { series: options.series })
  const result = convertSeries(series, { units: options.units, settings: options.set, input })
  await deliver(
    { ...result, report: { ...result.report, seconds: (performance.now() - start) / 1000 } },
    options.units === 'suv' ? 'SUV' : 'Converted',
    options,
  )
}

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description("turn a scanner's DICOM images into one volume")
    .argument('<input>', 'a DICOM file, folder, DICOMDIR or zip file')
    .option('--series <id>', 'which series, where there are several ("sinoptic inspect" lists them)')
    .addOption(
      choiceOf('--units <units>', "hu, mu for 1/mm, or body-weight suv (default: the images' own)", UNIT_CHOICES),
    )
    .option('--set <key=value>', 'a setting; repeat it for more', parseSetting)
    .addHelpText('after', SETTINGS_HELP)
  addOutputOptions(command).action(run)
}
