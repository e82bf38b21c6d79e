import { sum } from '../../base/numbers'
import { waterMuIn, checkUnits } from '../../corrections/units'
import type { Problem } from '../../data/problem'
import type { PartFacts } from '../../data/result/result'
import { chooseGrid, missWarnings } from '../../data/scan/default-grid'
import { objectSupportOf } from '../../data/scan/object-support'
import type { Scan } from '../../data/scan/scan'
import { checkFits, type MemoryBudget } from '../../device/paging/memory-budget'
import { slicesOf, type Grid } from '../../geometry/grid'
import { inScanner, alongPatientAxes, inPatient } from '../../geometry/patient-position'
import { helixEndWarnings } from '../../geometry/trajectory'
import { slicesOfPart } from '../parts/divide'
import type { CtJob } from './ct-job'
import { extentOf, scanWarnings } from './extent'
import { calibrates, type Delivery } from './maps'
import { geometryAfter } from './needed-part'
import type { PreparedScan } from './prepare-scan'
import { withRowsBeyond } from './rows-beyond'
import { budgetForSlabs } from './slabs'
import { workingGrid, workingRegion } from './working-grid'

export interface WantedGrid {
  /** In the scanner's frame. */
  readonly grid: Grid
  /** The slices of it that are made: all, or those of a part. The scan is judged and corrected for all. */
  readonly made: Grid
  readonly part?: PartFacts
  /** Present where they are too many to be made at once. */
  readonly slabBudget?: MemoryBudget
}

export interface GridPlan {
  readonly wanted: WantedGrid
  /** Millimetres from the axis within which the object may lie. */
  readonly reach: number
  /** The method's problem for the wanted grid, or for a slab of it. */
  problemFor(scan: Scan, grid: Grid): Problem
  readonly delivery: Delivery
}

/** The user's grid, with defaults that suit the scan. */
export function wantedGrid({ device, method, recipe, settings }: CtJob, whole: Scan): WantedGrid {
  const seen = { ...whole, geometry: geometryAfter(whole, settings) }
  const position = whole.geometry.patientPosition
  const grid = chooseGrid(seen, inScanner(recipe, position))
  if (!recipe.part) return { grid, made: grid, slabBudget: method.iterative ? undefined : budgetForSlabs(device, grid) }
  const result = alongPatientAxes(inPatient(grid, position)).grid
  const { first, count } = slicesOfPart(grid.size[2], recipe.part)
  const made = { ...grid, ...inScanner(slicesOf(result, first, count), position) }
  return { grid, made, part: { ...recipe.part, whole: result, first }, slabBudget: budgetForSlabs(device, made) }
}

async function waterMuFor({ recipe, settings }: CtJob, { typical }: PreparedScan, corrected: Scan) {
  const waterMu = await waterMuIn(corrected, typical)
  checkUnits(recipe.units, calibrates(settings) || (settings.waterMu ?? waterMu) !== undefined)
  return waterMu
}

const rayCount = ({ geometry, channels }: Scan): number =>
  geometry.rows * geometry.columns * sum(channels.map(({ angles }) => angles.length))

/** Where the method works and how its maps reach the user's grid. A job that cannot fit is refused here. */
export async function planGrid(
  job: CtJob,
  prepared: PreparedScan,
  corrected: Scan,
  wanted: WantedGrid,
): Promise<GridPlan> {
  const { device, method, recipe, settings, notes } = job
  const { geometry, channels } = prepared.whole
  const position = geometry.patientPosition
  const waterMu = await waterMuFor(job, prepared, corrected)
  const support = await objectSupportOf(corrected)
  const { field, reach, truncated } = extentOf(corrected, support, Boolean(settings.truncation), notes)
  scanWarnings({ ...corrected, channels }, support, truncated).forEach(notes.warn)
  if (recipe.centre) missWarnings(prepared.whole, wanted.grid).forEach(notes.warn)
  helixEndWarnings(geometry, channels[0].angles, wanted.grid).forEach(notes.warn)

  const radius = method.iterative ? reach : field
  const workingOn = method.polychromatic && !method.takesOverview?.(job.given) ? workingGrid : workingRegion
  const problemFor = (scan: Scan, grid: Grid): Problem => ({
    // Without room beside the detector, FBP is too bright beyond the field of view to start from.
    ...{ device, radius, truncated: truncated || radius > field, warn: notes.warn, chose: notes.chose },
    ...(method.iterative
      ? workingOn(scan, grid, support, radius)
      : { scan: settings.truncation ? withRowsBeyond(scan, grid, support, corrected.geometry.rows) : scan, grid }),
    wholeGeometry: geometryAfter(prepared.whole, settings),
    partOf: (wanted.slabBudget ?? wanted.part) && wanted.grid,
  })
  const working = problemFor(corrected, wanted.made)
  const placement = alongPatientAxes(inPatient(wanted.made, position))
  if (!wanted.slabBudget) {
    const workingFor = (asked: Grid) => problemFor(corrected, { ...wanted.made, ...inScanner(asked, position) }).grid
    checkFits(device.budget, placement.grid, workingFor, method.iterative ? 4 * rayCount(working.scan) : 0)
  }
  const { grid } = working
  const delivery = { method: method.name, grid, position, wanted: placement, units: recipe.units, settings, waterMu }
  return { wanted, reach, problemFor, delivery }
}
