import type { Command } from 'commander'
import { InputError, UsageError } from '../../core/base/errors'
import type { Destination, Patient } from '../pacs'
import {
  addConnectionOptions,
  chooseDestination,
  DESTINATION_HELP,
  loadPacs,
  showImageCount,
  type ConnectionOptions,
} from './pacs-options'
import { warn } from './warn'

interface Options extends ConnectionOptions, Partial<Patient> {
  readonly to: string
}

/** Warns of anyone else under a patient's ID: in the app's workspace, among these images, or at the destination. */
async function warnOfOthers(patients: readonly Patient[], destination: Destination): Promise<void> {
  const [{ checkIds, describePatient, UNASKED }, { storedPatients }] = await Promise.all([
    loadPacs(),
    import('../workspace/stored-patients'),
  ])
  const { conflicts, answered } = await checkIds(patients, [...storedPatients(), ...patients], destination)
  const holder = { destination: 'the PACS', workspace: 'this workstation' }
  warn(
    conflicts.map(
      ({ ours, other, where }) =>
        `These images are of ${describePatient(ours)}, but ${holder[where]} has ${describePatient(other)} under that ID. ` +
        'Check that they are filed under the right patient.',
    ),
  )
  if (!answered) console.error(UNASKED)
}

/** Shows who goes where, sends, and either clears the entry or says how to go on. */
export async function sendEntry(id: string, destination: Destination): Promise<void> {
  const pacs = await loadPacs()
  const { patients } = pacs.sendState(id)
  for (const patient of patients) console.error(`Patient: ${pacs.describePatient(patient)}`)
  console.error(`Destination: ${pacs.describeDestination(destination)}`)
  await warnOfOthers(patients, destination)
  const { state, sent, total, messages } = await pacs.sendNow(id, { onProgress: showImageCount }, destination)
  if (state !== 'sent') {
    const later = state === 'waiting' ? 'the app will try again' : 'nothing more is sent until you ask'
    const remains = `${total - sent} of ${total} images were not sent to ${destination.url}. They stay in the queue; ${later}.`
    const how = `Go on with "sinoptic pacs queue resume ${id}", or discard them with "sinoptic pacs queue drop ${id}".`
    throw new InputError([...messages, remains, how].join('\n'))
  }
  warn(messages)
  await pacs.dropEntry(id)
  console.log(`The PACS confirmed ${sent} of ${total} images.`)
}

async function run(input: string, options: Options): Promise<void> {
  const { patientName, patientId } = options
  if ((patientName === undefined) !== (patientId === undefined))
    throw new UsageError('Give both --patient-name and --patient-id.')
  const patient = patientName === undefined ? undefined : { patientName, patientId: patientId! }
  const { enqueue, gatherInstances, printable } = await loadPacs()
  const destination = await chooseDestination(options.to, options)
  const gathered = await gatherInstances(input)
  for (const file of gathered.damaged) console.error(`Skipped ${printable(file)}.`)
  await sendEntry(await enqueue(gathered, destination, { patient, automatic: false }), destination)
  if (gathered.damaged.length > 0) warn([`Some damaged files were not sent: ${gathered.damaged.length}.`])
}

export function addSend(program: Command): void {
  const command = program
    .command('send')
    .description('send DICOM images to a PACS')
    .argument('<dir>', 'a series, or a whole result folder')
    .requiredOption('--to <destination>', DESTINATION_HELP)
    .option('--patient-name <name>', 'for images that name no patient, as Family^Given')
    .option('--patient-id <id>', 'for images that name no patient')
  addConnectionOptions(command).action(run)
}
