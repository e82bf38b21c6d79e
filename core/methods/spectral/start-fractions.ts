import type { Basis } from '../../costs/basis'
import { combined } from '../../costs/operators/algebra'
import { medianFiltered } from '../../costs/operators/median'
import type { Problem } from '../../data/problem'
import { together, type DeviceArray } from '../../device/array'
import { TRIPLET_KEV, tripletFractions, type Triplet } from './triplets'

const AIR_SLACK = 0.04

/** The image-domain decomposition of a pair of monoenergetic images, through a median filter. */
export function startFractions(
  { device }: Problem,
  pair: Basis,
  images: readonly DeviceArray[],
  basis: Basis,
  library: Triplet[],
): DeviceArray[] {
  const rows = TRIPLET_KEV.map((keV) => pair.map(({ mu }) => mu(keV)))
  using monoenergetic = together(device.mapMany((x) => x.rows.map((row) => combined(row, x.images)), { rows, images }))
  // Contrast in blood holds no air, so it lies on its triplet's edge, and noise would hand half of it to bone.
  const slack = basis.map(({ name }) => (name === 'air' ? AIR_SLACK : 0))
  using rough = together(
    tripletFractions(
      device,
      monoenergetic,
      basis.map(({ mu }) => TRIPLET_KEV.map(mu)),
      library,
      slack,
    ),
  )
  return rough.map((image) => medianFiltered(device, image))
}
