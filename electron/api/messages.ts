import { validator } from 'hono/validator'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { parseOrExplain, type SchemaFault } from '../../core/base/schema-errors'
import { DEVICE_CHOICES } from '../../core/data/job'
import { FORMATS } from '../../core/data/result/result'
import { LAST_SERIES_NUMBER } from '../../core/data/result/series-label'
import { savedRecipeSchema } from '../shared/draft'

export const pathText = z
  .string()
  .min(1, 'Give a path.')
  .max(4096, 'That path is too long.')
  .regex(/^[^\0]*$/, 'That is not a path.')

const dicomText = (what: string) =>
  z
    .string()
    .trim()
    .max(64, `The ${what} can have at most 64 characters.`)
    .regex(/^[^\\\p{Cc}]*$/u, `The ${what} cannot hold a backslash or a line break.`)

const codes = z.array(
  z.strictObject({ value: z.string(), scheme: z.string(), version: z.string(), meaning: z.string() }),
)

const requestMessage = z.strictObject({
  issuerOfPatientId: z.string(),
  referringPhysician: z.string(),
  procedureId: z.string(),
  procedureDescription: z.string(),
  procedureCodes: codes.readonly(),
  stepId: z.string(),
  stepDescription: z.string(),
  protocolCodes: codes.readonly(),
})

/** The limit holds for each of the scripts that a name is written in. */
const nameText = z
  .string()
  .trim()
  .transform((name) => name.split('='))
  .pipe(z.array(dicomText('patient name')).max(3, 'The patient name can hold at most two equals signs.'))
  .transform((groups) => groups.join('='))

export const filingMessage = z.strictObject({
  patientName: nameText,
  patientId: dicomText('patient ID'),
  birthDate: dicomText('birth date').optional(),
  sex: dicomText('sex').optional(),
  study: z
    .strictObject({
      uid: dicomText('study UID'),
      date: dicomText('study date'),
      time: dicomText('study time').optional(),
      description: z.string(),
      accession: dicomText('accession number'),
    })
    .optional(),
  request: requestMessage.optional(),
})

const NUMBER_RULE = `The series number is a whole number from 0 to ${LAST_SERIES_NUMBER}.`

export const labelMessage = z.strictObject({
  description: dicomText('series description').min(1, 'Give the series a description.').optional(),
  number: z.int(NUMBER_RULE).min(0, NUMBER_RULE).max(LAST_SERIES_NUMBER, NUMBER_RULE).optional(),
})

export const recipeMessage = savedRecipeSchema.extend({ firstSlice: z.int().min(0).optional() })

export const reconstructMessage = z.strictObject({
  inputId: z.string(),
  partnerId: z.string().optional(),
  title: z.string().max(200).optional(),
  device: z.enum(DEVICE_CHOICES),
  recipe: recipeMessage,
})

export const exportMessage = z.strictObject({
  /** The new folder `name` is made in `parent`. */
  parent: pathText,
  name: z
    .string()
    .trim()
    .regex(/^(?!\.+$)[^\\/\p{Cc}]+$/u, 'Give the new folder a name, with no slash in it.'),
  format: z.enum(FORMATS),
  filing: filingMessage.optional(),
  label: labelMessage.optional(),
  deidentify: z.boolean().optional(),
})

export type ReconstructMessage = z.infer<typeof reconstructMessage>

/** A message that is a full sentence was written for users, and stands alone. */
export function checked<Message>(schema: z.ZodType<Message>, value: unknown): Message {
  const explain = ({ rule, text }: SchemaFault) =>
    new InputError(rule.endsWith('.') ? rule : `The request is not valid: ${text}.`)
  return parseOrExplain(schema, value, explain)
}

/** Checks a request's JSON body. */
export const body = <Message>(schema: z.ZodType<Message>) => validator('json', (value) => checked(schema, value))

export const binary = (bytes: BodyInit) =>
  new Response(bytes, { headers: { 'Content-Type': 'application/octet-stream' } })

/** Files that were dropped on a browser, by their names within the copy. */
export const copyMessage = z.strictObject({ id: z.uuid(), paths: z.array(z.array(z.string()).min(1).max(64)).min(1) })
