import type { Command } from 'commander'
import { InputError, UsageError } from '../../core/base/errors'
import type { Patient } from '../pacs'
import type { Decision } from '../receiving/decisions'
import type { SeriesView } from '../receiving/view'
import { counted, joined } from '../shared/wording'
import { loadPacs } from './pacs-options'
import { checkWorklistOptions, scheduledFiling, type WorklistOptions } from './worklist'

async function load() {
  const [{ Ledger }, { listReceived, isNodeRunning }] = await Promise.all([
    import('../receiving/ledger'),
    import('../receiving/view'),
  ])
  const ledger = new Ledger().load()
  return { ledger, series: listReceived(ledger), running: isNodeRunning() }
}

async function describe(one: SeriesView): Promise<string> {
  const { describePatient, printable } = await loadPacs()
  const { id, status, patient, facts, images, from, rule, to, reasons, keeping, waits, resultFolder } = one
  const lines = [
    joined(facts.modality, facts.seriesDescription, images !== undefined && counted(images, 'image'), `from ${from}`),
    rule && `Rule "${rule}", to ${to}`,
    ...reasons,
    ...keeping,
    waits && resultFolder && `The result is in ${resultFolder}`,
  ].flatMap((line) => (line ? `          ${printable(line)}` : []))
  return [`${id.slice(0, 8)}  ${joined(status, patient && describePatient(patient))}`, ...lines].join('\n')
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const { ledger, series, running } = await load()
  const damaged = [...ledger.damaged.values()]
  if (json) return console.log(JSON.stringify({ running, series, damaged }, null, 2))
  console.log((await Promise.all(series.map(describe))).join('\n') || 'Nothing has been received.')
  for (const message of damaged) console.error(message)
}

type Options = Partial<Patient> & WorklistOptions

async function filingOf({ facts }: SeriesView, options: Options): Promise<Decision['filing']> {
  const { patientName, patientId, worklist } = options
  checkWorklistOptions(worklist === undefined ? { ...options, patientId: undefined } : options)
  if (worklist !== undefined && patientName !== undefined)
    throw new UsageError('Give --worklist or --patient-name, not both.')
  if (worklist !== undefined) return scheduledFiling(facts.modality === 'PT' ? 'PT' : 'CT', options)
  if ((patientName === undefined) !== (patientId === undefined))
    throw new UsageError('Give both --patient-name and --patient-id.')
  return patientName === undefined ? undefined : { patientName: patientName.trim(), patientId: patientId!.trim() }
}

async function act(action: Decision['action'], start: string, options: Options) {
  const { ledger, series, running } = await load()
  const found = series.filter(({ id }) => start.length >= 8 && id.startsWith(start.toLowerCase()))
  if (found.length !== 1)
    throw new InputError(`No single series has the id ${JSON.stringify(start)}. "sinoptic received" lists them.`)
  const [{ id, state }] = found
  console.error(await describe(found[0]))
  const filing = await filingOf(found[0], options)
  const { decide } = await import('../receiving/decisions')
  decide(ledger.get(id), { id, state, action, filing })
  const later = action === 'remove' ? 'Its files were removed.' : 'The node will do that when it is next started.'
  console.log(running ? 'The node has been told.' : later)
}

export function addReceived(program: Command): void {
  const group = program
    .command('received')
    .description('see what the receiving node has taken, and decide on what waits')
  group
    .command('list', { isDefault: true })
    .description('list the series, those that wait for a person first')
    .option('--json', 'print JSON')
    .action(list)
  const decision = (action: Decision['action'], help: string) =>
    group
      .command(`${action} <id>`)
      .description(help)
      .action((id: string, options: Options) => act(action, id, options))
  decision('send', 'send a result that waits, in spite of the doubts that are listed')
    .option('--patient-name <name>', 'for a scan that names no patient, as Family^Given')
    .option('--patient-id <id>', 'for a scan that names no patient, or to choose its entry of the worklist')
    .option('--worklist <destination>', 'take the scan’s patient and study from this modality worklist')
    .option('--accession <number>', 'with --worklist: the entry’s accession number')
    .option('--step <id>', 'with --worklist: the scheduled step, where several match')
  decision('process', 'process a series again, by the present rules')
  decision('remove', "delete the node's copy of a series and its result, whether or not the PACS has them")
}
