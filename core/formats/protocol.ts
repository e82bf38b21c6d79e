import { z } from 'zod'
import { InputError } from '../errors'
import { UNIT_CHOICES, type Recipe } from '../job'
import { parseJson } from './json'

const KNOWN_FORMATS = ['sinoptic-protocol/1', 'sinoptic-report/1']

const triple = (item: z.ZodNumber) => z.tuple([item, item, item]).optional()

const protocolSchema = z.object({
  format: z.string().optional(),
  method: z.string().optional(),
  settings: z.record(z.string(), z.unknown()).optional(),
  grid: z.object({ size: triple(z.number().int().positive()), voxel: triple(z.number().positive()) }).optional(),
  maps: z.record(z.string(), z.object({ unit: z.string().optional() })).optional(),
  units: z.string().toLowerCase().pipe(z.enum(UNIT_CHOICES)).optional(),
})

function withLowerCaseKeys(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key.trim().toLowerCase(), withLowerCaseKeys(item)]),
  )
}

/** A protocol file, or a result's report.json, as the parts of a recipe that it gives. */
export function readProtocol(bytes: Uint8Array, name: string): Partial<Recipe> {
  const parsed = protocolSchema.safeParse(withLowerCaseKeys(parseJson(bytes, name)))
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues
    throw new InputError(
      `${name} is not a protocol: ${path.length > 0 ? `"${path.join('.')}" is wrong. ` : ''}${message}.`,
    )
  }
  const { format, method, settings, grid, units, maps = {} } = parsed.data
  if (format !== undefined && !KNOWN_FORMATS.includes(format.trim().toLowerCase())) {
    throw new InputError(
      `${name} has the format "${format}", which is no protocol that this version of Sinoptic reads.`,
    )
  }
  if (!method && !settings) throw new InputError(`${name} is not a protocol: it has neither "method" nor "settings".`)
  const wasInMu = Object.values(maps).some(({ unit }) => unit === '1/mm')
  return { method, settings, units: units ?? (wasInMu ? 'mu' : undefined), ...grid }
}
