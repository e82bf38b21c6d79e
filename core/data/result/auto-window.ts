import { extremes, range } from '../../base/numbers'
import { seededRandom } from '../../base/random'
import { piecesOf, type Voxels } from '../../device/voxels'

/** The values shown as black and as white. `high` is always above `low`. */
export interface DisplayWindow {
  readonly low: number
  readonly high: number
}

const SAMPLES = 20_000
const TAIL = 0.005

/** A window that a few extreme values, such as metal or a hot pixel, do not spoil. */
export function autoWindow(values: Voxels): DisplayWindow {
  // Any regular stride can fall in step with the rows of an image.
  const random = seededRandom(1)
  const places =
    values.length <= SAMPLES ? range(values.length) : range(SAMPLES).map(() => Math.floor(random() * values.length))
  const sample = Float64Array.from(places, (place) => values.at(place)!)
  const sorted = sample.filter(Number.isFinite).sort()
  const tail = Math.floor(TAIL * sorted.length)
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]]
  if (high > low) return { low, high }

  // Nearly all is background, so the rare values are the picture.
  const [least, most] = extremes(Array.from(piecesOf(values), extremes).flat().filter(Number.isFinite))
  if (most > least && Number.isFinite(most - least)) return { low: least, high: most }
  const level = low ?? 0
  return { low: level, high: level + Math.max(1, Math.abs(level)) }
}
