import { withoutMetal, putMetalBack } from '../../corrections/metal'
import type { Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { ResultMap } from '../../data/result/result'
import type { Scan } from '../../data/scan/scan'
import type { Grid } from '../../geometry/grid'
import type { Running } from '../job-frame'
import { watch } from '../watch'
import type { CtJob } from './ct-job'
import { fetchMaps } from './maps'
import type { GridPlan } from './plan-grid'
import { inSlabs } from './slabs'

/** Slices that a denoising model may look at on either side of its own. */
const DENOISER_REACH = 8

/** The share of a job that metal correction takes. */
const METAL_SHARE = { iterative: 0.2, analytic: 0.85 }

async function* steps(
  job: CtJob,
  corrected: Scan,
  { wanted, reach, problemFor, delivery }: GridPlan,
): Steps<ResultMap[]> {
  const { device, method, given, settings, notes } = job
  const share = settings.metal ? METAL_SHARE[method.iterative ? 'iterative' : 'analytic'] : 0
  const scale = { water: settings.waterMu ?? delivery.waterMu, thresholdHu: settings.metalThreshold }
  const everywhere = { ...problemFor(corrected, wanted.grid), scan: corrected, radius: reach, partOf: undefined }
  const { scan, metal } = settings.metal
    ? yield* during(0, share, withoutMetal(everywhere, scale, notes))
    : { scan: corrected }

  async function* runMethod(part: Scan, grid: Grid): Steps {
    const problem = problemFor(part, grid)
    const maps = yield* method.run(problem, given)
    if (metal) putMetalBack(device, maps, problem.grid, metal)
    return maps
  }
  const budget = wanted.slabBudget
  if (!budget) return fetchMaps(device, yield* during(share, 1, runMethod(scan, wanted.grid)), delivery)
  const overlap = given.denoise ? DENOISER_REACH : 0
  return yield* during(share, 1, inSlabs({ device, budget, delivery, overlap, solve: runMethod }, scan))
}

/** Runs the method on the device, whole or in slabs, and fetches its maps on the user's grid. */
export function solve(job: CtJob, corrected: Scan, plan: GridPlan): Running<ResultMap[]> {
  const { grid, position } = plan.delivery
  return watch(job.device, grid, steps(job, corrected, plan), job.cost, position)
}
