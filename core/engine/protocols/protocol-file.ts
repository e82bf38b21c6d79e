import * as z from 'zod'
import { InputError } from '../../base/errors'
import { parseOrExplain, type SchemaFault } from '../../base/schema-errors'
import { UNIT_CHOICES } from '../../data/job'
import { baseName } from '../../formats/files'
import { parseJson } from '../../formats/text/json'
import { respelt, unquotedNumber } from '../../formats/text/loose-json'
import type { Protocol } from './offers'

const FORMAT = 'sinoptic-protocol/1'
const KNOWN_FORMATS = [FORMAT, 'sinoptic-report/1']

function triple(size: z.ZodNumber) {
  const item = z.preprocess(unquotedNumber, size)
  return z.tuple([item, item, item]).optional()
}

const protocolSchema = z.object({
  format: z.string().optional(),
  name: z.string().trim().optional(),
  modality: z
    .string()
    .trim()
    .toUpperCase()
    .pipe(z.enum(['CT', 'PET']))
    .optional(),
  method: z.string().trim().toLowerCase().optional(),
  settings: z.record(z.string(), z.unknown()).optional(),
  grid: z.object({ size: triple(z.number().int().positive()), voxel: triple(z.number().positive()) }).optional(),
  maps: z.record(z.string(), z.object({ unit: z.string().optional() })).optional(),
  units: z.string().toLowerCase().pipe(z.enum(UNIT_CHOICES)).optional(),
})

/** A protocol file, or a result's report.json, as the parts of a recipe that it gives. */
export function readProtocol(bytes: Uint8Array, name: string): Partial<Protocol> {
  const refusal = ({ text }: SchemaFault) => new InputError(`${name} is not a protocol: ${text}.`)
  const parsed = parseOrExplain(protocolSchema, respelt(parseJson(bytes, name)), refusal, { quote: true })
  const { format, method, settings, grid, units, maps = {}, ...labels } = parsed
  if (format !== undefined && !KNOWN_FORMATS.includes(format.trim().toLowerCase())) {
    throw new InputError(
      `${name} has the format "${format}", which is no protocol that this version of Sinoptic reads.`,
    )
  }
  if (!method && !settings) throw new InputError(`${name} is not a protocol: it has neither "method" nor "settings".`)
  const wasInMu = Object.values(maps).some(({ unit }) => unit === '1/mm')
  return { ...labels, method, settings, units: units ?? (wasInMu ? 'mu' : undefined), ...grid }
}

/** A protocol to list under its name, which is the file's where it has none. */
export function namedProtocol(bytes: Uint8Array, file: string): Protocol {
  const { name, method, modality = 'CT', ...rest } = readProtocol(bytes, file)
  if (!method) throw new InputError(`${file} names no "method".`)
  return { ...rest, name: name || baseName(file).replace(/\.json$/i, ''), modality, method }
}

export function protocolText({ name, modality, method, settings, size, voxel, units }: Protocol): string {
  const grid = size || voxel ? { size, voxel } : undefined
  return `${JSON.stringify({ format: FORMAT, name, modality, method, settings, grid, units }, null, 2)}\n`
}
