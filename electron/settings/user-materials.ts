import * as z from 'zod'
import { InputError, messageOf } from '../../core/base/errors'
import type { LibraryEntry } from '../../core/physics/library'
import { HIGHEST_DENSITY, setUserMaterials } from '../../core/physics/materials'
import { readStored, storedPath, type StoredFile } from './stored-json'

const name = z.string().regex(/^[^@:]*[^@:\s][^@:]*$/, 'a name is not empty, and has no @ or : in it')

const entry = z
  .strictObject({
    name,
    aliases: z.array(name).optional(),
    category: z.string().default('own'),
    density: z.number().positive().max(HIGHEST_DENSITY, 'a density is in g/ml'),
    formula: z.string().optional(),
    massFractions: z.record(z.string(), z.number().nonnegative()).optional(),
    source: z.string().default('materials.json'),
  })
  .refine(({ formula, massFractions }) => !formula !== !massFractions, 'give either formula or massFractions')

const MATERIALS: StoredFile<{ materials: LibraryEntry[] }> = {
  name: 'materials.json',
  format: 'sinoptic-materials/1',
  schema: z.object({ materials: z.array(entry) }),
  empty: { materials: [] },
}

/** Makes the user's materials known in this thread, and returns them for `setUserMaterials` in others. */
export function loadUserMaterials(): LibraryEntry[] {
  const { materials } = readStored(MATERIALS)
  try {
    setUserMaterials(materials)
  } catch (error) {
    throw new InputError(`${storedPath(MATERIALS)}: ${messageOf(error)}`)
  }
  return materials
}
