import { InvalidArgumentError, type Command } from 'commander'
import { InputError } from '../../core/base/errors'
import { rounded } from '../../core/base/numbers'
import { choiceOf, numberList, parseSetting } from './option-values'

interface Options {
  readonly sphere: number[]
  readonly threshold?: number
  readonly units?: 'suv' | 'sul'
  readonly series?: string
  readonly set?: Record<string, string>
  readonly json?: boolean
}

function parseSphere(text: string): number[] {
  const numbers = numberList('10,-25,140,20')(text)
  if (numbers[3] > 0) return numbers
  throw new InvalidArgumentError('The radius, which comes last, must be above 0.')
}

function parsePercent(text: string): number {
  const [percent] = numberList('41')(text.replace(/\s*%$/, ''))
  if (percent >= 1 && percent <= 100) return percent
  throw new InvalidArgumentError('Give a percentage from 1 to 100, such as 41.')
}

async function run(input: string, { sphere, threshold, units, series, set, json }: Options): Promise<void> {
  const [{ measureSphere }, { convertSeries }, { openSeries }] = await Promise.all([
    import('../../core/engine/measure'),
    import('../../core/engine/convert'),
    import('../dicom/open-series'),
  ])
  if (set && !units) throw new InputError('--set gives the inputs of SUV, so add --units suv.')
  const result = convertSeries(await openSeries(input, { series }), { units: units && 'suv', settings: set, input })
  const [x, y, z, radius] = sphere
  const found = measureSphere(result, { centre: [x, y, z], radius }, { threshold, lean: units === 'sul' })
  if (json) return console.log(JSON.stringify(found, undefined, 2))
  const unit = found.unit === 'none' ? '' : found.unit
  const rows = [
    ['Maximum', found.max, unit],
    ['Peak (1 ml)', found.peak, unit],
    ['Mean', found.mean, unit],
    ['Volume', found.millilitres, 'ml'],
    ['Total', found.total, unit === 'Bq/ml' ? 'Bq' : `${unit} x ml`],
  ] as const
  for (const [label, value, unit] of rows) console.log(`${label.padEnd(13)}${rounded(value)} ${unit}`.trimEnd())
  for (const warning of found.warnings) console.log(`Warning: ${warning}`)
}

export function addMeasure(program: Command): void {
  program
    .command('measure')
    .description('give the maximum, peak, mean, volume and total of a lesion')
    .argument('<input>', 'DICOM images, or the folder of a result in DICOM')
    .requiredOption('--sphere <x,y,z,r>', 'its centre and radius, in patient millimetres', parseSphere)
    .option('--threshold <percent>', 'keep the voxels above this share of the sphere’s maximum', parsePercent)
    .addOption(
      choiceOf('--units <units>', "body-weight suv, or lean-mass sul (default: the images' own)", ['suv', 'sul']),
    )
    .option('--set <key=value>', 'an input of SUV, as for "sinoptic convert"; repeat it for more', parseSetting)
    .option('--series <id>', 'which series, where there are several ("sinoptic inspect" lists them)')
    .option('--json', 'for scripts')
    .action(run)
}
