import { clamp } from '../../../core/base/numbers'
import type { WaterImage } from '../../../core/engine/calibrate-scanner'
import { encodePng } from '../../../core/formats/volume-out/png'
import type { Beam } from '../../../core/physics/beam'
import { calibrateFrom } from '../../engine/calibrate-from'
import { loadUserMaterials } from '../../settings/user-materials'

/** HU: narrow enough to show a few HU of cupping. */
const WINDOW = 80

/** `picture` is a PNG in base 64. */
function shown({ slice: { width, height, values }, ...figures }: WaterImage) {
  const pixels = Uint8Array.from(values, (hu) => 255 * clamp(0.5 + hu / WINDOW, 0, 1))
  return { ...figures, window: WINDOW, picture: Buffer.from(encodePng({ width, height, pixels })).toString('base64') }
}

/** The fit starts from `beam`, or else from what the scan states, at `kVp` if that is given. */
export async function fitWater({ source, beam, kVp }: { source: string; beam?: Beam; kVp?: number }) {
  loadUserMaterials()
  const startFrom = (own?: Beam) => beam ?? { ...own, kVp: kVp ?? own?.kVp }
  const { water, ...fit } = await calibrateFrom(source, kVp ?? beam?.kVp, startFrom)
  return { ...fit, water: water && { before: shown(water.before), after: shown(water.after) } }
}
