import { InputError } from '../../base/errors'
import type { Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { ResultMap } from '../../data/result/result'
import { croppedRows, croppedViews } from '../../data/scan/crop'
import type { Scan } from '../../data/scan/scan'
import { together } from '../../device/array'
import { planChunks } from '../../device/chunks'
import type { Device } from '../../device/device'
import { checkDisk, memoryRefusal, slabBytes, sliceBytes, type MemoryBudget } from '../../device/paging/memory-budget'
import { evenStep } from '../../geometry/coverage'
import { fieldRadius, reachOf } from '../../geometry/field-of-view'
import { pixelAtAxis } from '../../geometry/geometry'
import { slicesOf, voxelCount, type Grid } from '../../geometry/grid'
import { isHelical } from '../../geometry/helix'
import { alongPatientAxes, inPatient } from '../../geometry/patient-position'
import { indexOf } from '../../geometry/resample'
import { fetching, type Delivery } from './maps'
import { heightsOf, partFor, rowsMeeting } from './needed-part'

// An analytic method makes each slice on its own, so a large volume is made slab by slab. All slabs come from one
// corrected scan: whatever is judged from the data is judged once, and no seam can come of it.

/** The room for a grid that has to be made in slabs. It is refused if even so it cannot fit. */
export function budgetForSlabs({ budget }: Device, wanted: Grid): MemoryBudget | undefined {
  const bytes = 4 * voxelCount(wanted)
  if (!budget || bytes <= slabBytes(budget)) return undefined
  const refusal = memoryRefusal(budget, wanted, sliceBytes)
  if (refusal) throw new InputError(refusal)
  // It is there twice while it is written in the user's format.
  checkDisk(budget, 2 * bytes)
  return budget
}

/** The rows, or the views of a helix, that a slab needs. */
export function bandFor(scan: Scan, slab: Grid): Scan {
  const { geometry, channels } = scan
  // The pitch is judged from the views at hand, so an uneven helix keeps them all.
  if (isHelical(geometry) && !geometry.shifts && evenStep(channels[0].angles) !== undefined) {
    const [first, last] = partFor(scan, slab, false, {}).views
    return croppedViews(scan, first, last - first + 1)
  }
  const radius = Math.min(fieldRadius(geometry, channels[0].angles), reachOf(slab))
  const [top, bottom] = rowsMeeting(geometry, heightsOf(slab), radius)
  // A voxel takes the mean of as many rows as it covers at the axis, wherever it lies.
  const spare = 2 + Math.ceil(slab.voxel[2] / pixelAtAxis(geometry)[1] / 2)
  const first = Math.max(top - spare, 0)
  return croppedRows(scan, first, Math.min(bottom + spare + 1, geometry.rows) - first)
}

export interface SlabJob {
  readonly device: Device
  readonly budget: MemoryBudget
  readonly delivery: Delivery
  /** Slices made and dropped at each seam, for what looks at a slice's neighbours. */
  readonly overlap: number
  solve(scan: Scan, grid: Grid): Steps
}

/** The maps, with their values on the disk. */
export async function* inSlabs({ device, budget, delivery, overlap, solve }: SlabJob, scan: Scan): Steps<ResultMap[]> {
  const { grid, position, wanted } = delivery
  const [nx, ny, nz] = grid.size
  const most = slabBytes(budget) / (4 * nx * ny)
  const maps: (ResultMap & Pick<ReturnType<MemoryBudget['setAside']>, 'fill'>)[] = []
  for (const { first, count } of planChunks(nz, Math.max(most - 2 * overlap, most / 2))) {
    const from = Math.max(first - overlap, 0)
    const slab = slicesOf(grid, from, Math.min(first + count + overlap, nz) - from)
    const outcome = yield* during(first / nz, (first + count) / nz, solve(bandFor(scan, slab), slab))
    using _arrays = together(outcome.map(({ values }) => values))
    const own = alongPatientAxes(inPatient(slicesOf(grid, first, count), position))
    const offset = Math.round(indexOf(wanted, own.grid.centre)[2] - (count - 1) / 2) * nx * ny
    for (const [index, map] of outcome.entries()) {
      const { label, fetch } = await fetching(device, map, { ...delivery, grid: slab, wanted: own })
      maps[index] ??= { ...label, ...wanted, ...budget.setAside(voxelCount(grid)) }
      await maps[index].fill(offset, fetch)
    }
  }
  return maps.map(({ fill, ...map }) => map)
}
