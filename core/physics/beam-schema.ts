import * as z from 'zod'
import type { Beam } from './beam'
import { ANODES } from './tube'

export const table = z.array(z.tuple([z.number(), z.number()]))
const substance = { material: z.string(), density: z.number().positive().optional() }
const filter = z.strictObject({ ...substance, mm: z.number().nonnegative('a thickness cannot be negative') })

/** A beam with its tables written out, as presets and phantom files hold it. */
export const beamSchema = z.strictObject({
  kVp: z.number().optional(),
  anode: z.enum(ANODES).optional(),
  anodeAngle: z.number().optional(),
  spectrum: table.optional(),
  filters: z.array(filter).optional(),
  bowtie: z.strictObject({ ...substance, profile: table }).optional(),
  detector: z.enum(['energy-integrating', 'photon-counting']).optional(),
  window: z.tuple([z.number(), z.number()]).optional(),
  scintillator: filter.optional(),
  response: table.optional(),
  waterCurve: table.min(1).optional(),
}) satisfies z.ZodType<Beam>
