import { text } from 'node:stream/consumers'
import type { Command } from 'commander'
import { InputError, UsageError } from '../../core/base/errors'
import type { Found, StudyQuery, WorklistQuery } from '../pacs'
import {
  addConnectionOptions,
  chooseDestination,
  DESTINATION_HELP,
  loadPacs,
  showImageCount,
  withOptions,
  type ConnectionOptions,
} from './pacs-options'
import { sendEntry } from './send'
import { warn } from './warn'
import { entryCells } from './worklist'

type Json = { readonly json?: boolean }

const LISTEN = [
  '--listen <address:port>',
  'retrieve by C-MOVE, listening here meanwhile (default: C-GET, with no listening)',
] as const

async function print({ json }: Json, value: unknown, rows: string[][], none: string): Promise<void> {
  const { printable } = await loadPacs()
  const lines = rows.map((cells) => cells.filter(Boolean).map(printable).join('  '))
  console.log(json ? JSON.stringify(value, null, 2) : lines.join('\n') || none)
}

async function printFound(options: Json, found: Found<unknown>, rows: string[][]): Promise<void> {
  await print(options, found, rows, 'Nothing matches.')
  warn(found.warnings ?? [])
  if (found.more) warn(['There are more matches. Narrow the search.'])
}

async function add(name: string, url: string, options: ConnectionOptions & { secretStdin?: boolean }): Promise<void> {
  const { describeDestination, saveDestination, warningsOf } = await loadPacs()
  if (options.secretStdin && process.stdin.isTTY)
    throw new UsageError('Pipe the secret in, so that it does not show on the screen.')
  const secret = options.secretStdin ? (await text(process.stdin)).replace(/^\uFEFF|\r?\n$/g, '') : undefined
  if (secret === '') throw new UsageError('Standard input held no password or token.')
  const destination = await saveDestination(withOptions({ name, url }, options), secret)
  warn(warningsOf(destination))
  console.log(`Saved ${describeDestination(destination)}.`)
}

async function list(options: Json): Promise<void> {
  const all = (await loadPacs()).listDestinations()
  await print(
    options,
    all,
    all.map(({ name = '', url }) => [name, url]),
    'No destination is saved.',
  )
}

async function test(to: string, options: ConnectionOptions): Promise<void> {
  const { ok, message } = await (await loadPacs()).testDestination(await chooseDestination(to, options))
  if (!ok) throw new InputError(message)
  console.log(message)
}

async function find(to: string, options: ConnectionOptions & StudyQuery & Json & { study?: string }): Promise<void> {
  const { openPacs, describePatient } = await loadPacs()
  const pacs = await openPacs(await chooseDestination(to, options))
  const found = await (options.study === undefined ? pacs.findStudies(options) : pacs.findSeries(options.study))
  const rows = found.matches.map((match) =>
    'seriesUid' in match
      ? [match.seriesUid, match.seriesNumber, match.modality, match.seriesDescription]
      : [match.studyUid, describePatient(match), match.studyDate, match.modalities, match.studyDescription],
  )
  await printFound(options, found, rows)
}

async function worklist(to: string, options: ConnectionOptions & WorklistQuery & Json): Promise<void> {
  const { findInWorklist, describePatient } = await loadPacs()
  const found = await findInWorklist(await chooseDestination(to, options), options)
  const rows = found.matches.map((entry) => [describePatient(entry), ...entryCells(entry)])
  await printFound(options, found, rows)
}

async function retrieve(to: string, options: ConnectionOptions & { study: string; series?: string; out: string }) {
  const pacs = await (await loadPacs()).openPacs(await chooseDestination(to, options))
  const wanted = { studyUid: options.study, seriesUid: options.series }
  const { files, warnings } = await pacs.retrieve(wanted, options.out, { onProgress: showImageCount })
  console.log(`${files.length} images are in ${options.out}.`)
  if (warnings.length > 0) throw new InputError(warnings.join(' '))
}

async function showQueue(options: Json): Promise<void> {
  const { queueState, describePatient, describeDestination } = await loadPacs()
  const queue = queueState()
  const rows = queue.entries.map(({ id, state, sent, total, patients, destination, messages }) => [
    id,
    state,
    `${sent} of ${total} sent`,
    ...patients.map(describePatient),
    `to ${describeDestination(destination)}`,
    ...messages,
  ])
  await print(
    options,
    queue,
    [...rows, ...queue.damaged.map(({ id, message }) => [id, 'damaged', message])],
    'The queue is empty.',
  )
}

async function resume(id: string, options: ConnectionOptions & { to?: string }): Promise<void> {
  const { destination } = (await loadPacs()).sendState(id)
  await sendEntry(id, await chooseDestination(options.to ?? destination, options))
}

export function addPacs(program: Command): void {
  const group = program
    .command('pacs')
    .description('save, test and search a PACS, retrieve images, and see the send queue')
  const connecting = (name: string, description: string) =>
    addConnectionOptions(group.command(name).description(description).argument('<destination>', DESTINATION_HELP))
  addConnectionOptions(group.command('add <name> <address>').description('save a destination, or replace it'))
    .option(...LISTEN)
    .option(
      '--secret-stdin',
      "read the password, token or client secret from standard input, into the system's key store",
    )
    .action(add)
  group.command('list').description('list the saved destinations').option('--json', 'print JSON').action(list)
  group
    .command('remove <name>')
    .description('forget a destination and its secret')
    .action(async (name: string) => (await loadPacs()).removeDestination(name))
  connecting('test', 'see whether a PACS answers').action(test)
  const searching = (name: string, description: string) =>
    connecting(name, description)
      .option('--patient-name <name>', 'the start of the name; * and ? are wildcards')
      .option('--patient-id <id>', "the patient's ID")
      .option('--accession <number>', 'the accession number')
      .option('--modality <code>', 'such as CT or PT')
      .option('--from <date>', 'the first date, as YYYY-MM-DD')
      .option('--until <date>', 'the last date')
      .option('--json', 'print JSON')
  searching('find', 'list studies, or the series of one')
    .option('--study <uid>', "list this study's series instead")
    .action(find)
  searching('worklist', 'list the scheduled steps of a modality worklist')
    .option('--station <title>', 'the AE title of the scanner that they are scheduled on')
    .action(worklist)
  connecting('retrieve', 'copy a study or series into a folder')
    .requiredOption('--study <uid>', 'the study, as "find" lists it')
    .option('--series <uid>', 'only this series')
    .requiredOption('--out <dir>', 'the folder')
    .option(...LISTEN)
    .action(retrieve)
  const queue = group.command('queue').description('see, resume or drop unfinished sends')
  queue
    .command('show', { isDefault: true })
    .description('list the queue')
    .option('--json', 'print JSON')
    .action(showQueue)
  addConnectionOptions(queue.command('resume <id>').description('send what remains of an entry'))
    .option('--to <destination>', 'a corrected destination, if nothing was sent yet')
    .action(resume)
  queue
    .command('drop <id>')
    .description('discard an entry and its copies of the images')
    .action(async (id: string) => (await loadPacs()).dropEntry(id))
}
