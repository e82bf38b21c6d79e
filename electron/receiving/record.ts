import { createHash } from 'node:crypto'
import { join } from 'node:path'
import * as z from 'zod'
import { destinationSchema } from '../pacs'
import { storedPath, type StoredFile } from '../settings/stored-json'
import type { Filing } from '../shared/pacs-state'
import { factsSchema, ruleSchema } from '../shared/rules'

const sentences = z.array(z.string())
const person = z.object({
  patientName: z.string(),
  patientId: z.string(),
  birthDate: z.string().optional(),
  sex: z.string().optional(),
})

export const filingSchema = z.custom<Filing>((value) => person.safeParse(value).success)

/** How the PACS said that it holds some images: by storage commitment, in its answers to the send, or in a search. */
const proof = z.enum(['commitment', 'store', 'search']).optional()

const recordSchema = z.object({
  id: z.string(),
  source: z.union([z.object({ ae: z.string(), host: z.string() }), z.object({ path: z.string() })]),
  facts: factsSchema,
  patient: person.optional(),
  studyUid: z.string().optional(),
  seriesUid: z.string().optional(),
  /** When something last came, in milliseconds since 1970. */
  arrived: z.number(),
  /** What the node's own folder holds of it. */
  images: z.int(),
  imageBytes: z.number(),
  resultBytes: z.number(),
  /** Something has come since it was last found complete. It is on the disk before that is acknowledged. */
  fresh: z.boolean(),
  /** A sender is in the middle of it, or broke off there. */
  unfinished: z.boolean(),
  /** The instance UIDs of images that were refused, and have not come since. */
  refused: z.array(z.string()),
  /** How many images came again with other content. */
  replaced: z.int(),
  /** The most images that it had when its files were removed. */
  removedImages: z.int(),
  /** `made` is on its way into the send queue. `held` and `failed` wait for a person, and `left` has nothing to do. */
  stage: z.enum(['new', 'queued', 'computing', 'made', 'held', 'sending', 'sent', 'failed', 'left', 'removed']),
  /** Why it is at this stage. */
  reasons: sentences,
  /** Of the files that the stage is about. */
  signature: z.string().optional(),
  /** How many different results have been put in the send queue. */
  versionsSent: z.int(),
  filing: filingSchema.optional(),
  /** The doubts that a person has seen and overruled. */
  accepted: sentences,
  rule: ruleSchema.optional(),
  result: z
    .object({
      folder: z.string().regex(/^[\w-]+$/),
      entryId: z.string(),
      version: z.int(),
      series: sentences,
      images: z.int(),
      patient: person,
      warnings: sentences,
      doubts: sentences,
    })
    .optional(),
  destination: destinationSchema.optional(),
  confirmed: z.object({ result: proof, originals: proof }),
  /** The latest requests for storage commitment. */
  transactions: z.array(z.string()),
})

/** One series, or one scan in a watched folder, from its arrival until some time after its files are gone. */
export type Received = z.infer<typeof recordSchema>

export const ID = /^[0-9a-f]{20}$/

export const digest = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 20)

export const NODE_FOLDER = 'receiving'

export const inNodeFolder = (...names: string[]): string => storedPath({ name: join(NODE_FOLDER, ...names) })

export const recordFile = (id: string): StoredFile<Received> => ({
  name: join(NODE_FOLDER, 'series', id, 'series.json'),
  format: 'sinoptic-received/1',
  schema: recordSchema,
  empty: undefined as unknown as Received,
})

/** `replaced` keeps the first form of images that came again, and `work` a checkpoint. */
export type Part = 'images' | 'replaced' | 'results' | 'work'

export const folderOf = (id: string, part: Part | '' = ''): string => inNodeFolder('series', id, part)

export const sourcePath = ({ id, source }: Received): string =>
  'path' in source ? source.path : folderOf(id, 'images')

export const resultPath = ({ id, result }: Received): string | undefined =>
  result && join(folderOf(id, 'results'), result.folder)

export const newRecord = (known: Pick<Received, 'id' | 'source' | 'facts'>): Received => ({
  ...known,
  ...{ arrived: Date.now(), images: 0, imageBytes: 0, resultBytes: 0 },
  ...{ fresh: true, unfinished: false, refused: [], replaced: 0, removedImages: 0 },
  ...{ stage: 'new', reasons: [], versionsSent: 0, accepted: [], confirmed: {}, transactions: [] },
})

/** What changes when a series is to be processed from the start. */
export const ANEW = {
  stage: 'queued',
  reasons: [],
  accepted: [],
  filing: undefined,
  rule: undefined,
  result: undefined,
  destination: undefined,
  confirmed: {},
  transactions: [],
} satisfies Partial<Received>

export const waitsForPerson = ({ stage, fresh }: Received): boolean => !fresh && ['held', 'failed'].includes(stage)
