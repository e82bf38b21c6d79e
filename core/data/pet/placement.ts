import type { Axes, Grid, Placement } from '../../geometry/grid'
import { SCANNER_AXES } from '../../geometry/patient-position'
import { add, scale } from '../../geometry/vector'
import type { PetScan } from './scan'

/** Places a grid of the scanner's frame in the patient. Interfile counts Z out of the gantry, not into it. */
export function inPatient(
  grid: Grid,
  { acquisition, isocentre }: Pick<PetScan, 'acquisition' | 'isocentre'>,
): Placement {
  const [x, y, z] = SCANNER_AXES[acquisition.position ?? 'HFS']
  const axes: Axes = [x, y, scale(z, -1)]
  const centre = axes.reduce((position, axis, index) => add(position, scale(axis, grid.centre[index])), isocentre)
  return { grid: { ...grid, centre }, axes }
}
