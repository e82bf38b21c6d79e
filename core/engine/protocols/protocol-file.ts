import * as z from 'zod'
import { InputError } from '../../base/errors'
import { defined } from '../../base/records'
import { parseOrExplain, type SchemaFault } from '../../base/schema-errors'
import { UNIT_CHOICES } from '../../data/job'
import { reformatSchema } from '../../data/review/reformat'
import { baseName } from '../../formats/files'
import { parseJson } from '../../formats/text/json'
import { respelt, unquotedNumber } from '../../formats/text/loose-json'
import { withFirstDefaults, withTodaysDefaults } from './first-defaults'
import { protocolOf, type Protocol } from './offers'
import { faultIn, hasRecipe, type Output, type SavedRecipe } from './outputs'
import { withScatterSetting } from './scatter-setting'

// A reader of the first format would pass over a centre or further outputs, and make the wrong series without a word.
// So those are written in the second, which it refuses.
const [PLAIN, FULL, REPORT] = ['sinoptic-protocol/1', 'sinoptic-protocol/2', 'sinoptic-report/1']

function triple(size: z.ZodNumber) {
  const item = z.preprocess(unquotedNumber, size)
  return z.tuple([item, item, item]).optional()
}

const grid = z.object({ size: triple(z.number().int().positive()), voxel: triple(z.number().positive()) })

const recipe = {
  name: z.string().trim().optional(),
  method: z.string().trim().toLowerCase().optional(),
  settings: z.record(z.string(), z.unknown()).optional(),
  grid: grid.optional(),
  units: z.string().toLowerCase().pipe(z.enum(UNIT_CHOICES)).optional(),
}

const plainSchema = z.object({
  ...recipe,
  format: z.string().optional(),
  modality: z
    .string()
    .trim()
    .toUpperCase()
    .pipe(z.enum(['CT', 'PET']))
    .optional(),
  maps: z
    .record(z.string(), z.object({ unit: z.string().optional(), quantity: z.object({ kind: z.unknown() }).optional() }))
    .optional(),
  /** A report's, where the user gave one. Its grid's own centre is that scan's. */
  centre: triple(z.number()),
  outputs: z.unknown().optional(),
})

const placed = { grid: grid.extend({ centre: triple(z.number()) }).optional() }

const plainValue = (value: unknown) => unquotedNumber(typeof value === 'string' ? value.trim().toLowerCase() : value)

const outputSchema = z.strictObject({
  ...recipe,
  ...placed,
  from: z.string().trim().optional(),
  reformat: z.preprocess((given) => respelt(given, [], plainValue), reformatSchema).optional(),
})

const fullSchema = z.object({ ...placed, outputs: z.array(outputSchema).optional() })

function outputsIn(listed: z.infer<typeof outputSchema>[], refuse: (fault: string) => InputError): Output[] {
  const outputs = listed.map(({ name = '', method, settings, grid, units, from, reformat }, place): Output => {
    if (method && !reformat && !from) return { name, recipe: defined({ method, settings, units, ...grid }) }
    if (reformat && !(method ?? settings ?? grid ?? units)) return defined({ name, from, reformat })
    throw refuse(`output ${place + 1} must have either a "method" or a "reformat", and nothing of the other`)
  })
  const fault = faultIn(outputs)
  if (fault) throw refuse(fault)
  return outputs
}

/** A protocol file, or a result's report.json, as the parts of a recipe that it gives. */
export function readProtocol(bytes: Uint8Array, name: string): Partial<Protocol> {
  const refuse = (fault: string) => new InputError(`${name} is not a protocol: ${fault}.`)
  const json = respelt(parseJson(bytes, name), ['centre'])
  const read = <T>(schema: z.ZodType<T>) =>
    parseOrExplain(schema, json, ({ text }: SchemaFault) => refuse(text), { quote: true })
  const { format, method, settings, grid, units, maps = {}, centre, outputs, ...labels } = read(plainSchema)
  const version = format?.trim().toLowerCase() ?? (outputs ? FULL : PLAIN)
  if (![PLAIN, FULL, REPORT].includes(version)) {
    throw new InputError(
      `${name} has the format "${format}", which is no protocol that this version of Sinoptic reads.`,
    )
  }
  if (outputs && version !== FULL) throw refuse(`"outputs" need the format "${FULL}"`)
  if (outputs && (method ?? settings ?? grid ?? units ?? centre))
    throw refuse('with "outputs", the method, settings, grid and units belong in each of them')
  const full = version === FULL ? read(fullSchema) : undefined
  const isPet = labels.modality === 'PET' || Object.values(maps).some(({ quantity }) => quantity?.kind === 'activity')
  const asMeant = <R extends Partial<SavedRecipe>>(saved: R) => (isPet ? withScatterSetting(saved, 'if-asked') : saved)
  if (full?.outputs) {
    const listed = outputsIn(full.outputs, refuse)
    return {
      ...labels,
      ...protocolOf(listed.map((one) => (hasRecipe(one) ? { ...one, recipe: asMeant(one.recipe) } : one))),
    }
  }
  if (!method && !settings) throw refuse('it has neither "method" nor "settings"')
  if (method === 'reformat') throw refuse('it is the report of a reformat, which "sinoptic reformat" makes')
  const wasInMu = Object.values(maps).some(({ unit }) => unit === '1/mm')
  const place = { ...(centre && version !== PLAIN && { centre }), ...(full ? full.grid : grid) }
  const made = version === FULL ? { method, settings } : withFirstDefaults({ method, settings }, settings)
  return { ...labels, ...asMeant(made), units: units ?? (wasInMu ? 'mu' : undefined), ...place }
}

/** A protocol to list under its name, which is the file's where it has none. */
export function namedProtocol(bytes: Uint8Array, file: string): Protocol {
  const { name, method, modality = 'CT', ...rest } = readProtocol(bytes, file)
  if (!method) throw new InputError(`${file} names no "method".`)
  return { ...rest, name: name || baseName(file).replace(/\.json$/i, ''), modality, method }
}

function stored({ method, settings, size, voxel, centre, units }: SavedRecipe) {
  return { method, settings, grid: size || voxel || centre ? { size, voxel, centre } : undefined, units }
}

export function protocolText({ name, modality, outputs, ...recipe }: Protocol): string {
  const stated = (saved: SavedRecipe) =>
    stored(modality === 'PET' ? withScatterSetting(saved, 'on') : withTodaysDefaults(saved))
  const listed = outputs?.map((output) =>
    hasRecipe(output) ? { name: output.name, ...stated(output.recipe) } : output,
  )
  const format = outputs || recipe.centre ? FULL : PLAIN
  return `${JSON.stringify({ format, name, modality, ...(listed ? { outputs: listed } : stated(recipe)) }, null, 2)}\n`
}
