import * as z from 'zod'
import { fits } from '../../core/base/wildcards'

// The rules of the receiving node, and what they take. The node and the editor's preview both decide here.

const text = z.string().trim()
const millimetres = z.number().positive('a thickness is above 0 mm')

const whenSchema = z.strictObject({
  modality: text.optional(),
  station: text.optional(),
  seriesDescription: text.optional(),
  kernel: text.optional(),
  thickness: z
    .union(
      [
        millimetres,
        z
          .strictObject({ min: millimetres.optional(), max: millimetres.optional() })
          .refine(({ min = 0, max = Infinity }) => min <= max, 'the least thickness is above the greatest'),
      ],
      'give millimetres, or { "min": 0.5, "max": 2 }',
    )
    .optional(),
})

export const ruleSchema = z.strictObject({
  name: text.min(1, 'a rule needs a name'),
  when: whenSchema.default({}),
  protocol: text.min(1, 'a rule needs a protocol'),
  to: text.min(1, 'a rule needs a destination'),
  /** The scanner's own images go along. */
  sendOriginals: z.boolean().optional(),
  /** Patterns of warnings that need not wait for a person. */
  accept: z.array(text.min(1)).optional(),
})

export const rulesSchema = z.strictObject({
  quietSeconds: z.number().min(0.1, 'give at least 0.1 seconds').max(86_400).default(20),
  rules: z.array(ruleSchema).default([]),
  /** Each is AE or AE@ADDRESS. If there are any, nobody else may call. */
  callers: z.array(text).default([]),
  /** Folders, each entry of which is a raw scan. */
  watch: z.array(text.min(1)).default([]),
  keepDays: z.number().min(0).default(14),
  quotaGigabytes: z.number().positive().default(50),
})

export type Rule = z.infer<typeof ruleSchema>
export type Rules = z.infer<typeof rulesSchema>

export const factsSchema = z.object({
  modality: z.string(),
  /** The Station Name and the sender's AE title, or the name of the watched folder. */
  stations: z.array(z.string()),
  seriesDescription: z.string(),
  kernel: z.string().optional(),
  thickness: z.number().optional(),
  /** Sinoptic made it. */
  own: z.boolean().optional(),
})

/** What a rule can ask about a series. */
export type Facts = z.infer<typeof factsSchema>

export const OWN_RESULT = 'Sinoptic made this series, so no rule takes it.'

/** Headers round a thickness. */
const SLACK = 0.006

/** Scanners pad their descriptions with runs of spaces, which nobody can count on a screen. */
const spaced = (words: string) => words.normalize().replace(/\s+/g, ' ').trim()

export const fitsPattern = (value: string, pattern: string): boolean => fits(spaced(value), spaced(pattern))

const anyFits = (values: readonly string[], pattern?: string) =>
  !pattern || values.some((value) => fitsPattern(value, pattern))

export const thicknessRange = ({ thickness = {} }: Rule['when']): { min?: number; max?: number } =>
  typeof thickness === 'number' ? { min: thickness, max: thickness } : thickness

export function matches(when: Rule['when'], facts: Facts): boolean {
  const { modality, kernel = '', thickness = NaN } = facts
  const { min, max } = thicknessRange(when)
  return (
    !facts.own &&
    anyFits(modality === 'PT' ? ['PT', 'PET'] : [modality], when.modality) &&
    anyFits(facts.stations, when.station) &&
    anyFits([facts.seriesDescription], when.seriesDescription) &&
    anyFits([kernel, ...kernel.split('\\')], when.kernel) &&
    (min === undefined || thickness >= min - SLACK) &&
    (max === undefined || thickness <= max + SLACK)
  )
}

export const ruleFor = <One extends Pick<Rule, 'when'>>(rules: readonly One[], facts: Facts): One | undefined =>
  rules.find(({ when }) => matches(when, facts))
