import * as z from 'zod'
import { InputError } from '../../base/errors'
import { PATIENT_POSITIONS } from '../../geometry/patient-position'
import { beamSchema } from '../../physics/beam-schema'
import { SAMPLE_TYPES } from '../arrays/samples'
import { checkedJson, respelt, unquotedNumber } from '../text/loose-json'
import { checkScanFormat } from './scan-format'
import { AXES } from './views'

const word = <const Word extends string>(words: readonly [Word, ...Word[]]) =>
  z.preprocess(
    (given) => words.find((known) => known.toLowerCase() === String(given).trim().toLowerCase()) ?? given,
    z.enum(words),
  )

const length = z.number('it must be a number, in mm').positive('it must be above 0, in mm')
const place = z.union([z.number(), word(['auto']).transform(() => undefined)], 'it must be a number or "auto"')

const lean = z.number('it must be a number, in degrees').min(-45).max(45)
const move = z.tuple([z.number(), z.number(), z.number()], 'it must be three numbers, in mm')

const angles = z.union(
  [z.string(), z.array(z.number()).min(1), z.strictObject({ start: z.number().default(0), step: z.number() })],
  'it must be { "start": ..., "step": ... }, a list of degrees, or the name of a text file',
)

export const raw = z.strictObject({
  type: word(SAMPLE_TYPES),
  rows: z.int().positive(),
  columns: z.int().positive(),
  byteOrder: word(['little', 'big']).optional(),
  offset: z.int().nonnegative().optional(),
  gap: z.int().nonnegative().optional(),
})

const frame = z.union(
  [z.number(), z.string(), z.strictObject({ data: z.string(), variable: z.string().optional(), raw: raw.optional() })],
  'it must be a number, a file, or { "data": FILE, "variable": NAME }',
)

const order = z
  .preprocess(
    (given) => (typeof given === 'string' ? given.split(/[^a-z]+/i).filter(Boolean) : given),
    z.array(z.preprocess((axis) => String(axis).replace(/s$/i, ''), word(AXES))),
  )
  .refine(
    (axes) => new Set(axes).size === axes.length && axes.includes('view') && axes.includes('column'),
    'it must name view, row and column, each once',
  )

const table = z.union(
  [z.string(), beamSchema.shape.spectrum.unwrap()],
  'it must be the name of a file, or a list of pairs',
)

const beam = beamSchema.extend({
  anode: word(beamSchema.shape.anode.unwrap().options as ['W']).optional(),
  detector: word(['energy-integrating', 'photon-counting']).optional(),
  spectrum: table.optional(),
  response: table.optional(),
  bowtie: beamSchema.shape.bowtie.unwrap().extend({ profile: table }).optional(),
})

const channel = z.strictObject({
  data: z.string('it must name a file, or a pattern such as "views/*.tif"'),
  kind: word(['counts', 'line-integrals']),
  variable: z.string().optional(),
  order: order.optional(),
  raw: raw.optional(),
  angles: angles.optional(),
  flat: frame.optional(),
  dark: frame.optional(),
  exposure: z.array(z.number().positive()).optional(),
  electronicNoise: z.number().nonnegative().default(0),
  beam: beam.optional(),
})

const scanSchema = z.strictObject({
  format: z.string().optional(),
  modality: z.string().optional(),
  name: z.coerce.string().trim().optional(),
  simulated: z.boolean().optional(),
  waterMu: z.number().positive().optional(),
  geometry: z.strictObject({
    type: word(['parallel', 'fan', 'cone', 'tomosynthesis']),
    detector: word(['flat', 'arc']).optional(),
    sourceToAxis: length.optional(),
    sourceToDetector: length.optional(),
    pixelSize: z
      .preprocess((given) => (typeof given === 'number' ? [given, given] : given), z.tuple([length, length]))
      .optional(),
    centre: z
      .preprocess((given) => (Array.isArray(given) ? given : [given, 'auto']), z.tuple([place, place]))
      .optional(),
    angles: angles.optional(),
    startZ: z.number().optional(),
    feedPerView: z.number().optional(),
    tilt: lean.optional(),
    roll: lean.optional(),
    shifts: z
      .array(z.strictObject({ source: move.optional(), detector: move.optional(), table: z.number().optional() }))
      .optional(),
    patientPosition: word(PATIENT_POSITIONS).optional(),
  }),
  channels: z.array(channel).min(1, 'it must list at least one channel'),
})

export type ScanFile = z.infer<typeof scanSchema>

const KEYS = [scanSchema, scanSchema.shape.geometry, channel, raw, beam].flatMap(({ shape }) => Object.keys(shape))

/** Their values are names, even where those are all digits. */
const NAME_KEYS = ['name', 'data', 'variable', 'material']

/** Keys as the schema spells them, and numbers out of their quotes. */
export const tidied = (json: unknown): unknown =>
  respelt(json, KEYS, (value, key) => (NAME_KEYS.includes(key) ? value : unquotedNumber(value)))

function checkKind(json: unknown, name: string): void {
  const { format, modality, channels } = { ...(json as Record<string, unknown>) }
  if (format !== undefined || channels === undefined) checkScanFormat(format, name)
  if (!/^\s*(CT)?\s*$/i.test(String(modality ?? '')))
    throw new InputError(`${name} has the modality ${JSON.stringify(modality)}. It must be "CT" or "PET".`)
}

export function parseScanFile(given: unknown, name: string): { file: ScanFile; warnings: string[] } {
  const json = tidied(given)
  checkKind(json, name)
  return checkedJson(scanSchema, json, name, KEYS)
}
