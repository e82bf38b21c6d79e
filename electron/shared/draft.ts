import * as z from 'zod'
import { UNIT_CHOICES } from '../../core/data/job'

/** What a user typed into one field. */
export const typed = z.string().max(1000)
const typedTriple = z.tuple([typed, typed, typed])

/** A scan's set-up form as typed. An empty field means the protocol's value. */
export const draftSchema = z.object({
  protocol: typed.optional(),
  method: typed.optional(),
  /** By method, then by setting. Those under '' are the scan's own, and hold for every method. */
  settings: z.record(typed, z.record(typed, typed)),
  size: typedTriple,
  voxel: typedTriple,
  units: z.enum(['', ...UNIT_CHOICES]),
})

export type Draft = z.infer<typeof draftSchema>
