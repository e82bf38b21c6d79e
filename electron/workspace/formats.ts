import * as z from 'zod'
import { DEVICE_CHOICES } from '../../core/data/job'
import { FORMATS, type Result, type ResultMap } from '../../core/data/result/result'
import { contrastSchema, draftSchema, typed } from '../shared/draft'
import type { Input, Job, ResultInfo } from '../shared/state'
import type { RecordFile } from './workspace'

// The files of a workspace. Keys that are not named here are kept as they are.

export const preferencesSchema = z.object({
  device: z.enum(DEVICE_CHOICES).optional(),
  selectedId: typed.optional(),
  destination: typed.optional(),
  /** The destination that was last asked for its worklist. */
  worklist: typed.optional(),
  exportFormat: z.enum(FORMATS).optional(),
  exportFolder: z.string().optional(),
  /** The user's own window presets. */
  windows: z.array(contrastSchema.extend({ name: typed, unit: typed })).optional(),
})

export type Preferences = z.infer<typeof preferencesSchema>

export const PREFERENCES_FILE: RecordFile<Preferences> = {
  name: 'preferences.json',
  format: 'sinoptic-preferences/1',
  schema: preferencesSchema,
}

const holding = <Content>(shape: z.ZodRawShape) => z.looseObject(shape) as unknown as z.ZodType<Content>

const triple = z.tuple([z.number(), z.number(), z.number()])
const grid = z.looseObject({ size: triple, voxel: triple })
const sentences = z.array(z.string())

export const INPUT_FILE: RecordFile<Omit<Input, 'id'>> = {
  name: 'input.json',
  format: 'sinoptic-input/1',
  schema: holding({
    source: z.string(),
    name: z.string(),
    created: z.number(),
    draft: draftSchema.optional(),
    scan: z.looseObject({ name: z.string(), facts: z.array(z.unknown()), warnings: sentences, grid }).optional(),
  }),
}

export const JOB_FILE: RecordFile<Omit<Job, 'id'>> = {
  name: 'job.json',
  format: 'sinoptic-job/1',
  schema: holding({
    inputId: z.uuid(),
    title: z.string(),
    labels: z.looseObject({}),
    number: z.int(),
    created: z.number(),
    recipe: z.looseObject({ method: z.string() }),
    device: z.enum(DEVICE_CHOICES),
    status: z.enum(['queued', 'running', 'done', 'failed', 'cancelled', 'interrupted']),
    exports: z.array(z.looseObject({ folder: z.string(), warnings: sentences })),
  }),
}

export type KeptResult = Omit<Result, 'maps'> & { readonly maps: readonly Omit<ResultMap, 'values'>[] }

export const RESULT_FILE: RecordFile<KeptResult> = {
  name: 'result.json',
  format: 'sinoptic-kept-result/1',
  schema: holding({ maps: z.array(z.looseObject({ grid })).min(1), report: z.looseObject({}) }),
}

/** It lies with the voxels, so a result is whole even if Sinoptic was killed before it heard of it. */
export const SUMMARY_FILE: RecordFile<{ result: ResultInfo; thumbnail: string }> = {
  name: 'summary.json',
  format: 'sinoptic-summary/1',
  schema: holding({
    result: z.looseObject({ maps: z.array(z.looseObject({ grid })).min(1), warnings: sentences }),
    thumbnail: z.string(),
  }),
}
