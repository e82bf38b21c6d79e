import * as z from 'zod'
import { UNIT_CHOICES } from '../../core/data/job'
import { reformatSchema } from '../../core/data/review/reformat'

/** What a user typed into one field. */
export const typed = z.string().max(1000)
const typedTriple = z.tuple([typed, typed, typed])

const triple = (item: z.ZodNumber) => z.tuple([item, item, item]).readonly().optional()

export const contrastSchema = z.object({ width: z.number().positive(), level: z.number() })

export const savedRecipeSchema = z.strictObject({
  method: z.string(),
  settings: z.record(z.string(), z.unknown()).optional(),
  size: triple(z.number().int().positive()),
  voxel: triple(z.number().positive()),
  centre: triple(z.number()),
  units: z.enum(UNIT_CHOICES).optional(),
})

export const outputSchema = z.union([
  /** In a form, `protocol` is the one that it was set up from. */
  z.strictObject({ name: typed, recipe: savedRecipeSchema, protocol: typed.optional() }),
  z.strictObject({ name: typed, reformat: reformatSchema, from: typed.optional() }),
])

export type DraftOutput = z.infer<typeof outputSchema>

/** A scan's set-up form as typed. An empty field means the protocol's value. */
export const draftSchema = z.object({
  protocol: typed.optional(),
  method: typed.optional(),
  /** By method, then by setting. Those under '' are the scan's own, and hold for every method. */
  settings: z.record(typed, z.record(typed, typed)),
  size: typedTriple,
  voxel: typedTriple,
  centre: typedTriple.optional(),
  units: z.enum(['', ...UNIT_CHOICES]),
  /** Where several series are to be made: all of them, and the name of the one that the fields above are of. */
  outputs: z.array(outputSchema).optional(),
  output: typed.optional(),
  /** The windows that were chosen in the viewer, by the scale of their layers. */
  contrasts: z.record(typed, contrastSchema.optional()).optional(),
})

export type Draft = z.infer<typeof draftSchema>
