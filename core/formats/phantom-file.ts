import * as z from 'zod'
import { InputError } from '../base/errors'
import { sameName } from '../base/names'
import { parseOrExplain, type SchemaFault } from '../base/schema-errors'
import { evenAngles, MAX_VIEWS, type Simulation } from '../data/phantoms/simulate'
import { beamSchema } from '../physics/beam-schema'
import { ANODES } from '../physics/tube'
import { respelt, unquotedNumber } from './text/loose-json'

const length = z.number().min(1e-6).max(1e6)
const place = z.number().min(-1e6).max(1e6)
const pixels = z.int().min(1).max(4096)

const shape = z.strictObject({
  material: z.string(),
  density: z.number().optional(),
  centre: z.tuple([place, place, place]).default([0, 0, 0]),
  radii: z.tuple([length, length, length]),
  dissolved: z.boolean().optional(),
})

const geometry = z
  .strictObject({
    type: z.enum(['parallel', 'fan', 'cone', 'tomosynthesis']).default('fan'),
    detector: z.enum(['flat', 'arc']).default('flat'),
    sourceToAxis: length.default(570),
    sourceToDetector: length.default(1040),
    columns: pixels.default(512),
    rows: pixels.default(1),
    pixelSize: z.tuple([length, length]).default([1, 1]),
    centre: z.tuple([place, place]).optional(),
    startZ: place.default(0),
    feedPerView: place.default(0),
    views: z.int().min(1).max(MAX_VIEWS).default(360),
    angles: z.strictObject({ start: z.number().default(0), step: z.number() }).optional(),
  })
  .refine((given) => given.sourceToDetector >= given.sourceToAxis, 'sourceToDetector is less than sourceToAxis')
  .refine((given) => given.angles || given.type !== 'tomosynthesis', 'tomosynthesis needs its angles')

const channel = z.strictObject({
  beam: beamSchema,
  photons: z.number().optional(),
  electronicNoise: z.number().optional(),
})

const phantomFile = z.strictObject({
  format: z.literal('sinoptic-phantom/1'),
  shapes: z.array(shape).min(1),
  geometry: geometry.prefault({}),
  channels: z
    .array(channel)
    .min(1)
    .default([{ beam: { kVp: 120, filters: [{ material: 'Al', mm: 6 }] } }]),
})

/** The keys that lower case alone does not give. */
const SPELLINGS = [
  ...['sourceToAxis', 'sourceToDetector', 'pixelSize', 'startZ', 'feedPerView'],
  ...['centre', 'electronicNoise', 'kVp', 'anodeAngle'],
]

/** As in a scan file, a word may be in any letter case and a number in quotes. A material's case can be its meaning. */
function tidied(value: unknown, key: string): unknown {
  if (typeof value !== 'string' || key === 'material') return value
  if (key === 'anode') return ANODES.find((anode) => sameName(anode, value)) ?? value
  return ['format', 'type', 'detector'].includes(key) ? value.trim().toLowerCase() : unquotedNumber(value)
}

/** From the JSON of a phantom file, which messages call `name`. */
export function simulationFrom(json: unknown, name: string): Simulation {
  const refusal = ({ text }: SchemaFault) => new InputError(`${name} cannot be used as a phantom: ${text}.`)
  const parsed = parseOrExplain(phantomFile, respelt(json, SPELLINGS, tidied), refusal, { quote: true })
  const { shapes, channels } = parsed
  const { views, angles, centre, ...layout } = parsed.geometry
  return {
    name,
    shapes,
    channels,
    geometry: {
      ...layout,
      ...(layout.type === 'parallel' && { sourceToAxis: 0, sourceToDetector: 0 }),
      centre: centre ?? [(layout.columns - 1) / 2, (layout.rows - 1) / 2],
    },
    angles: evenAngles(views, angles && angles.step * views, angles?.start),
  }
}
