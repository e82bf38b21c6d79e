import type { Channel } from '../../data/scan/scan'
import type { Volume } from '../../geometry/grid'
import { attenuation } from '../../physics/attenuation'
import { beamIsKnown, effectiveEnergy } from '../../physics/beam-spectrum'

/** No tissue reads as high in an ordinary beam. */
const USUAL_HU = 2500
/** Most scanners clip their images at 3071 HU. */
const MAX_IN_IMAGES_HU = 3000
const OVER_BONE = 1.1

/** The HU from which a voxel is metal. In a soft beam, dense bone reads above the usual value. */
export function leastMetalHu({
  channels: [{ beam }],
  projectedFrom,
}: {
  channels: readonly Pick<Channel, 'beam'>[]
  projectedFrom?: Volume
}): number {
  if (!beamIsKnown(beam)) return USUAL_HU
  const keV = effectiveEnergy(beam)
  const bone = 1000 * ((OVER_BONE * attenuation('bone', keV)) / attenuation('water', keV) - 1)
  return Math.max(USUAL_HU, projectedFrom ? Math.min(bone, MAX_IN_IMAGES_HU) : bone)
}
