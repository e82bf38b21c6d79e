import * as z from 'zod'
import { clamp } from '../../core/base/numbers'
import { readStored, updateStored, type StoredFile } from '../settings/stored-json'

const boundsSchema = z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() })
const placeSchema = z.object({ bounds: boundsSchema.optional(), maximised: z.boolean().optional() })

type Bounds = z.infer<typeof boundsSchema>
type Place = z.infer<typeof placeSchema>

const FILE: StoredFile<Place> = { name: 'window.json', format: 'sinoptic-window/1', schema: placeSchema, empty: {} }

const [USUAL, MIN] = [
  { width: 1600, height: 960 },
  { width: 900, height: 460 },
]

const overlap = (a: Bounds, b: Bounds) =>
  Math.max(Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x), 0) *
  Math.max(Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y), 0)

/** Wholly on the screen that held most of it, or in the middle of the first if that screen has gone. */
export function fitted(last: Bounds | undefined, screens: readonly Bounds[]) {
  const [area] = last ? [...screens].sort((a, b) => overlap(last, b) - overlap(last, a)) : screens
  const [width, height] = (['width', 'height'] as const).map((side) =>
    Math.min(Math.max((last ?? USUAL)[side], MIN[side]), area[side]),
  )
  const [spareX, spareY] = [area.width - width, area.height - height]
  const kept = last && overlap(last, area) > 0
  return {
    ...{ width, height, minWidth: Math.min(MIN.width, width), minHeight: Math.min(MIN.height, height) },
    x: area.x + (kept ? clamp(last.x - area.x, 0, spareX) : spareX >> 1),
    y: area.y + (kept ? clamp(last.y - area.y, 0, spareY) : spareY >> 1),
  }
}

// A place that cannot be read or saved is no reason to keep the app from starting or closing.

export function lastPlace(): Place {
  try {
    return readStored(FILE)
  } catch {
    return {}
  }
}

export function rememberPlace(place: Place): void {
  try {
    updateStored(FILE, () => place)
  } catch {
    return
  }
}
