import { mkdir, open, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import { InputError, messageOf } from '../../../core/base/errors'
import { whileClaimed } from '../../files/claim'
import type { Destination } from '../destination'
import { fileBytes } from '../files/dicom-file'
import { readInstance, type Gathered } from '../files/gather'
import { checkPatient, describePatient, stampPatient } from '../files/patient'
import type { Patient } from '../pacs'
import { copyPath, entryFolder, newEntryId, writeEntry, type Entry } from './entry'

export interface EnqueueOptions {
  /** For images that name none. A patient who is named is never replaced. */
  readonly patient?: Patient
  /** Whether `runQueue` sends it, now and after a restart. */
  readonly automatic: boolean
  readonly owner?: Entry['owner']
  /** For a caller that must know the entry even if it is killed meanwhile. */
  readonly id?: string
}

const isNobody = ({ patientName, patientId }: Patient) => !patientName && !patientId

export const needsPatient = ({ instances }: Gathered): boolean => instances.some(isNobody)

/** Whom the images will be filed under. */
function patientsOf(gathered: Gathered, given?: Patient): Patient[] {
  if (given) checkPatient(given)
  else if (needsPatient(gathered)) {
    throw new InputError(
      'These images name no patient, so a PACS cannot file them. Give a name and an ID (--patient-name and --patient-id).',
    )
  }
  const all = gathered.instances.map((instance) => (isNobody(instance) ? given! : instance))
  const other = given && all.find((one) => one.patientId !== given.patientId || one.patientName !== given.patientName)
  if (other)
    throw new InputError(
      `These images already belong to ${describePatient(other)}. Send them without naming another patient.`,
    )
  return [
    ...new Map(
      all.map(({ patientName, patientId, birthDate, sex }) => [
        [patientName, patientId, birthDate].join('\\'),
        { patientName, patientId, birthDate, sex },
      ]),
    ).values(),
  ]
}

async function writeFlushed(path: string, bytes: Buffer): Promise<void> {
  const handle = await open(path, 'wx', 0o600)
  try {
    await handle.writeFile(bytes)
    await handle.datasync()
  } finally {
    await handle.close()
  }
}

/** Copies the images into the queue, after which the originals may go. Gives the entry's id. */
export async function enqueue(
  gathered: Gathered,
  destination: Destination,
  { patient, automatic, owner, id = newEntryId() }: EnqueueOptions,
): Promise<string> {
  const patients = patientsOf(gathered, patient)
  const folder = entryFolder(id)
  const failure = (error: unknown) =>
    error instanceof InputError
      ? error
      : new InputError(`Nothing was sent, as the images cannot be copied to ${dirname(folder)}: ${messageOf(error)}`)
  await mkdir(dirname(folder), { recursive: true, mode: 0o700 })
    .then(() => mkdir(folder))
    .catch((error: unknown) => Promise.reject(failure(error)))
  try {
    await whileClaimed(folder, async () => {
      for (const [index, instance] of gathered.instances.entries()) {
        const file = await readInstance(instance.path).catch(() => undefined)
        if (file?.instanceUid !== instance.instanceUid)
          throw new InputError(`${instance.path} has just changed. Nothing was sent.`)
        await writeFlushed(copyPath(id, index), fileBytes(isNobody(instance) ? stampPatient(file, patient!) : file))
      }
      const instances = gathered.instances.map(({ classUid, instanceUid, syntax }) => ({
        classUid,
        instanceUid,
        syntax,
        state: 'waiting' as const,
      }))
      writeEntry(id, {
        created: new Date().toISOString(),
        destination,
        patients,
        series: [...new Set(gathered.instances.flatMap(({ series }) => series || []))],
        automatic,
        owner,
        failures: 0,
        nextAttempt: 0,
        instances,
      })
    })
  } catch (error) {
    await rm(folder, { recursive: true, force: true })
    throw failure(error)
  }
  return id
}
