import { randomBytes } from 'node:crypto'
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { InputError } from '../../../core/base/errors'
import { readStored, storedPath, updateStored, type StoredFile } from '../../settings/stored-json'
import { destinationSchema } from '../destination'

const entrySchema = z.object({
  created: z.string(),
  /** A copy, so that changing a saved destination never turns queued images towards another PACS. */
  destination: destinationSchema,
  patients: z.array(
    z.object({
      patientName: z.string(),
      patientId: z.string(),
      birthDate: z.string().optional(),
      sex: z.string().optional(),
    }),
  ),
  /** The number and description of each. */
  series: z.array(z.string()).optional(),
  /** False for a send from the command line, which goes on only when the user asks. */
  automatic: z.boolean(),
  /** Set where the receiving node sends it, and clears it afterwards. */
  owner: z.literal('node').optional(),
  /** Attempts in a row in which nothing was stored. */
  failures: z.int(),
  /** Milliseconds since 1970. */
  nextAttempt: z.number(),
  /** Why the last attempt ended early. `permanent` stops the retries. */
  fault: z.object({ message: z.string(), permanent: z.boolean() }).optional(),
  instances: z.array(
    z.object({
      classUid: z.string(),
      instanceUid: z.string(),
      syntax: z.string(),
      state: z.enum(['waiting', 'sent', 'refused']),
      message: z.string().optional(),
    }),
  ),
})

export type Entry = z.infer<typeof entrySchema>

const QUEUE = 'send-queue'
const ID = /^[0-9a-f]{8}$/

export const noSuchEntry = (id: string) => new InputError(`The send queue has no entry ${JSON.stringify(id)}.`)

function entryFile(id: string): StoredFile<Entry> {
  if (!ID.test(id)) throw noSuchEntry(id)
  const empty = undefined as unknown as Entry
  return { name: join(QUEUE, id, 'entry.json'), format: 'sinoptic-send/1', schema: entrySchema, empty }
}

export const newEntryId = (): string => randomBytes(4).toString('hex')

export const entryFolder = (id: string): string => join(storedPath(entryFile(id)), '..')

export const copyPath = (id: string, index: number): string => join(entryFolder(id), `${index}.dcm`)

/** Undefined until every copy is made, as the entry's file is written last. */
export const readEntry = (id: string): Entry | undefined => readStored(entryFile(id))

export const writeEntry = (id: string, entry: Entry): void => void updateStored(entryFile(id), () => entry)

export function entryIds(): string[] {
  const folder = storedPath({ name: QUEUE })
  return existsSync(folder) ? readdirSync(folder).filter((name) => ID.test(name)) : []
}
