import * as z from 'zod'
import { readStored, updateStored, type StoredFile } from './stored-json'

/** What the desktop app asks of Chromium: the best card, whatever it takes by itself, or no card. Each is safer. */
export const GRAPHICS_MODES = ['best', 'usual', 'none'] as const

export type GraphicsMode = (typeof GRAPHICS_MODES)[number]

const schema = z.object({
  /** Of Sinoptic and Electron. Another one tries the card anew. */
  build: z.string().optional(),
  mode: z.enum(GRAPHICS_MODES),
  /** A start that has not yet shown its window. */
  starting: z.boolean().optional(),
  /** The mode was lowered, and the user has not been told. */
  untold: z.boolean().optional(),
})

export type GraphicsRecord = z.infer<typeof schema>

const FILE: StoredFile<GraphicsRecord> = {
  name: 'graphics.json',
  format: 'sinoptic-graphics/1',
  schema,
  empty: { mode: 'best' },
}

// A record that cannot be read or saved is no reason to keep the app from starting.

export function graphicsRecord(): GraphicsRecord {
  try {
    return readStored(FILE)
  } catch {
    return FILE.empty
  }
}

/** Says whether it was saved. */
export function recordGraphics(record: GraphicsRecord): boolean {
  try {
    updateStored(FILE, () => record)
    return true
  } catch {
    return false
  }
}
