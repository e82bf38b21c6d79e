import type { Command } from 'commander'
import { figureRows, techniqueText, verdictText } from '../shared/water-check'

interface Options {
  readonly json?: boolean
  readonly series?: string
  readonly record: boolean
}

async function run(input: string, { json, series, record }: Options): Promise<void> {
  const [{ findSeries, requireSeries }, { chooseSeries }, { checkSeries }] = await Promise.all([
    import('../dicom/find-series'),
    import('../dicom/open-series'),
    import('../qa/check-series'),
  ])
  const entry = chooseSeries(input, requireSeries(input, await findSeries([input])).series, series)
  const { check, reading, warnings } = await checkSeries(entry, record)
  const [slice, diameter] = [reading.index + 1, 2 * reading.water.radius]
  if (json) return console.log(JSON.stringify({ ...check, id: undefined, slice, diameter, warnings }, undefined, 2))
  const lines = [
    [check.scanner, check.scanned, techniqueText(check)].filter(Boolean).join('; '),
    `${diameter.toFixed(0)} mm of water in slice ${slice} of ${entry.slices}`,
    ...figureRows(check).map(({ label, value, limit, verdict }) =>
      `  ${label.padEnd(12)}${value.padStart(9)}   limit: ${limit.padEnd(16)}${verdict}`.trimEnd(),
    ),
    verdictText(check),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ]
  console.log(lines.join('\n'))
}

export function addQa(program: Command): void {
  program
    .command('qa')
    .description("check a water phantom's value, noise and uniformity against the site's limits")
    .argument('<input>', 'DICOM images of a round water phantom')
    .option('--series <id>', 'which series, where there are several ("sinoptic inspect" lists them)')
    .option('--no-record', "leave the check out of its scanner's trend")
    .option('--json', 'for scripts')
    .action(run)
}
