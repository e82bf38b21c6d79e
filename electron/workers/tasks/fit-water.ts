import type { WaterImage } from '../../../core/engine/calibrate-scanner'
import { pictureOf } from '../../../core/engine/preview/pictures'
import type { Beam } from '../../../core/physics/beam'
import { calibrateFrom } from '../../engine/calibrate-from'
import { loadUserMaterials } from '../../settings/user-materials'

/** HU: narrow enough to show a few HU of cupping. */
const WINDOW = 80

/** `picture` is a PNG in base 64. */
function shown({ slice, ...figures }: WaterImage) {
  return { ...figures, window: WINDOW, picture: pictureOf(slice, { low: -WINDOW / 2, high: WINDOW / 2 }) }
}

/** The fit starts from `beam`, or else from what the scan states, at `kVp` if that is given. */
export async function fitWater({ source, beam, kVp }: { source: string; beam?: Beam; kVp?: number }) {
  loadUserMaterials()
  const startFrom = (own?: Beam) => beam ?? { ...own, kVp: kVp ?? own?.kVp }
  const { water, ...fit } = await calibrateFrom(source, kVp ?? beam?.kVp, startFrom)
  return { ...fit, water: water && { before: shown(water.before), after: shown(water.after) } }
}
