import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { didYouMean, nameKey } from '../../core/base/names'
import type { ScannerIdentity } from '../../core/data/scan/scanner-identity'
import type { Beam } from '../../core/physics/beam'
import { beamSchema, table } from '../../core/physics/beam-schema'
import { signalSpectrum } from '../../core/physics/beam-spectrum'
import { BUILT_IN_PRESETS, type Preset } from '../../core/physics/presets'
import { readStored, updateStored, type StoredFile } from './stored-json'

export const scannerSchema = z.object({
  kVp: z.number(),
  type: z.enum(['parallel', 'fan', 'cone', 'tomosynthesis']),
  detector: z.enum(['flat', 'arc']),
  sourceToAxis: z.number(),
  sourceToDetector: z.number(),
  width: z.number(),
  machine: z.string().optional(),
  simulated: z.boolean().optional(),
  filters: z.string().optional(),
  window: z.string().optional(),
  air: table.min(1).optional(),
}) satisfies z.ZodType<ScannerIdentity>

interface SavedPreset extends Preset {
  /** What it was calibrated on. */
  readonly scanner?: ScannerIdentity
}

const PRESETS: StoredFile<{ presets: SavedPreset[] }> = {
  name: 'presets.json',
  format: 'sinoptic-presets/1',
  schema: z.object({
    presets: z.array(z.object({ name: z.string(), beam: beamSchema, scanner: scannerSchema.optional() })),
  }),
  empty: { presets: [] },
}

export interface ListedPreset extends SavedPreset {
  readonly builtIn: boolean
}

const called = (name: string) => (preset: Preset) => nameKey(preset.name) === nameKey(name)

/** The user's presets, then the built-in ones. */
export const listPresets = (): ListedPreset[] => [
  ...readStored(PRESETS).presets.map((preset) => ({ ...preset, builtIn: false })),
  ...BUILT_IN_PRESETS.map((preset) => ({ ...preset, builtIn: true })),
]

export function findPreset(name: string): ListedPreset {
  const presets = listPresets()
  const preset = presets.find(called(name))
  if (preset) return preset
  const names = presets.map((other) => other.name)
  throw new InputError(`There is no preset "${name}".${didYouMean(name, names)} There are: ${names.join(', ')}.`)
}

/** Replaces the user's preset of that name, if there is one. A beam that gives no signal is refused. */
export function savePreset(name: string, beam: Beam, scanner?: ScannerIdentity): void {
  if (nameKey(name) === '') throw new InputError('A preset needs a name.')
  if (BUILT_IN_PRESETS.some(called(name))) throw new InputError(`"${name}" is a built-in preset. Choose another name.`)
  signalSpectrum(beam)
  updateStored(PRESETS, ({ presets }) => ({
    presets: [...presets.filter((preset) => !called(name)(preset)), { name: name.trim(), beam, scanner }],
  }))
}

export function deletePreset(name: string): void {
  if (findPreset(name).builtIn) throw new InputError(`"${name}" is a built-in preset, and cannot be deleted.`)
  updateStored(PRESETS, ({ presets }) => ({ presets: presets.filter((preset) => !called(name)(preset)) }))
}
