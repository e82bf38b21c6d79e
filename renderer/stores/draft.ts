import { messageOf } from '../../core/base/errors'
import { resolveSettings, type Setting } from '../../core/base/settings'
import { typedNumber } from '../../core/base/typed-number'
import type { Recipe } from '../../core/data/job'
import type { Grid } from '../../core/geometry/grid'
import { perAxis, type Vec3 } from '../../core/geometry/vector'
import { ENGINE_SETTINGS } from '../../core/methods/shared/engine-settings'
import type { Draft } from '../../electron/shared/draft'
import type { Job } from '../../electron/shared/state'

export type TypedTriple = Draft['size']

export const blankDraft = (): Draft => ({ settings: {}, size: ['', '', ''], voxel: ['', '', ''], units: '' })

/** The method under which a draft keeps a setting; '' for the scan's own, which outlast a change of method. */
export const ownerOf = (method: string, key: string): string => (key in ENGINE_SETTINGS ? '' : method)

export const typedTriple = (triple?: Vec3) => [0, 1, 2].map((axis) => String(triple?.[axis] ?? '')) as TypedTriple

/** The form that would make this job again. */
export function draftOf({ title, recipe }: Pick<Job, 'title' | 'recipe'>): Draft {
  const { method, size, voxel, centre, units = '' } = recipe
  const settings: Draft['settings'] = {}
  for (const [key, value] of Object.entries(recipe.settings ?? {}))
    (settings[ownerOf(method, key)] ??= {})[key] = String(value)
  const grid = { size: typedTriple(size), voxel: typedTriple(voxel), centre: typedTriple(centre) }
  return { protocol: title, method, settings, ...grid, units }
}

const OF_ONE_SCAN = ['axis', 'roll', 'reverse', 'kind', 'waterRegion', 'airRegion', 'pixelSize']

const settingsWhere = (settings: Recipe['settings'] = {}, ofScan: boolean) =>
  Object.fromEntries(Object.entries(settings).filter(([key]) => OF_ONE_SCAN.includes(key) === ofScan))

/** A recipe without what holds for one scan only. */
export const portable = (recipe: Recipe): Recipe => ({ ...recipe, settings: settingsWhere(recipe.settings, false) })

/** The settings that `portable` leaves out. */
export const scanSettings = (recipe?: Pick<Recipe, 'settings'>) => settingsWhere(recipe?.settings, true)

/** A plain method on the grid of a recipe, and with what that says of the scan, to compare the recipe's image with. */
export function plainBeside({ size, voxel, centre, units, settings = {} }: Recipe, plain: Recipe): Recipe {
  const kept = Object.entries(settings).filter(([key]) => [...OF_ONE_SCAN, 'waterMu', 'channel'].includes(key))
  return {
    method: plain.method,
    settings: { ...plain.settings, ...Object.fromEntries(kept) },
    size,
    voxel,
    centre,
    units,
  }
}

const isEmpty = (text: string) => text.trim() === ''

export const isBlank = (typed: TypedTriple): boolean => typed.every(isEmpty)

/** Fields left empty take their defaults, except that a square slice stays square. */
export function completed(typed: TypedTriple, defaults: Vec3): Vec3 {
  const partner = defaults[0] === defaults[1] ? [typed[1], typed[0], ''] : ['', '', '']
  const first = (axis: number) => [typed[axis], partner[axis]].find((text) => !isEmpty(text))
  return perAxis((axis) => typedNumber(first(axis) ?? String(defaults[axis])))
}

/** The grid that the form asks for. Typing either triple sets the protocol's other one free, to be fitted to it. */
export function gridOf(
  { size, voxel }: Draft,
  scan: Grid,
  protocol: Partial<Grid> = {},
): Pick<Recipe, 'size' | 'voxel'> {
  if (isBlank(size) && isBlank(voxel)) return { size: protocol.size, voxel: protocol.voxel }
  return {
    size: isBlank(size) ? undefined : completed(size, protocol.size ?? scan.size),
    voxel: isBlank(voxel) ? undefined : completed(voxel, protocol.voxel ?? scan.voxel),
  }
}

/** Unlike a size, one coordinate says nothing of another. */
export function centreOf({ centre }: Draft, scan: Vec3, protocol?: Vec3): Vec3 | undefined {
  if (!centre || isBlank(centre)) return protocol
  return perAxis((axis) => (isEmpty(centre[axis]) ? (protocol ?? scan)[axis] : typedNumber(centre[axis])))
}

export function tripleError(typed: TypedTriple, whole: boolean): string | undefined {
  const fits = (value: number) => value > 0 && (whole ? Number.isSafeInteger(value) : Number.isFinite(value))
  if (typed.every((text) => isEmpty(text) || fits(typedNumber(text)))) return undefined
  return whole ? 'Give whole numbers from 1 up.' : 'Give lengths above 0, such as 0.5.'
}

/** What is no number goes on as typed: it may be "auto", and the engine words the refusal of the rest. */
export const settingText = ({ type }: Setting, typed: string): string =>
  type === 'number' && !Number.isNaN(typedNumber(typed)) ? typed.trim().replace(',', '.') : typed.trim()

/** The engine's own check, so that the form and the command line agree. */
export function settingError(setting: Setting, typed: string): string | undefined {
  try {
    resolveSettings({ value: setting }, { value: settingText(setting, typed) })
  } catch (error) {
    return messageOf(error).replace('The setting value', 'This')
  }
}
