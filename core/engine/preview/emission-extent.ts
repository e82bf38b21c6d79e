import { goldenPlace, range, spread } from '../../base/numbers'
import { holdsTimeBins } from '../../corrections/pet/timed-prompts'
import type { PetScan } from '../../data/pet/scan'
import type { Grid } from '../../geometry/grid'
import { eventGeometry } from '../../geometry/pet/event-plan'
import { linePlanner } from '../../geometry/pet/line-plan'
import { fieldRadius, planeCount } from '../../geometry/pet/scanner'
import type { EmissionMethod } from '../../methods/pet/method'
import type { Extent } from './forecast'

const TRIAL = { views: 6, timedViews: 2, events: 20_000 }

/** The lines or the events that a method projects for one bed or frame of a scan. A preview has no timing, but the job may. */
export function emissionExtent(
  { scanner, timeOfFlight, prompts }: PetScan,
  { byEvents, sumsTimeBins }: Pick<EmissionMethod, 'byEvents' | 'sumsTimeBins'>,
  grid: Grid,
  counts: number,
): Pick<Extent, 'lines' | 'events' | 'rows'> {
  const [radius, planes] = [fieldRadius(scanner), planeCount(scanner)]
  const timing = sumsTimeBins ? undefined : timeOfFlight
  const held = timing && holdsTimeBins(scanner, timing) ? timing : undefined
  if (timing && byEvents && (prompts?.events || !held)) {
    // They pass through the middle of the grid, in the order that the job gives them.
    const lineOf = (event: number) =>
      Math.floor((event * scanner.views) / TRIAL.events) * scanner.bins + (scanner.bins >> 1)
    const bins = Int32Array.from(range(TRIAL.events), (event) => lineOf(event) * planes + goldenPlace(event) * planes)
    const sample = {
      ...eventGeometry(scanner, grid, radius, timing, true),
      bins,
      places: new Float32Array(bins.length),
    }
    return { events: { sample, perView: counts / scanner.views }, rows: 1 }
  }
  const views = spread(scanner.views, held ? TRIAL.timedViews : TRIAL.views)
  return { lines: linePlanner(scanner, grid, radius, held)(views), rows: planes * (held?.bins ?? 1) }
}
