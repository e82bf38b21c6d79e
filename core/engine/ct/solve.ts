import { InputError } from '../../base/errors'
import { reserveFloats } from '../../base/spare-memory'
import { withoutBoneHardening } from '../../corrections/bone/second-pass'
import { withoutMetal, putMetalBack } from '../../corrections/metal'
import { waterMuIn } from '../../corrections/units'
import type { Steps, Problem } from '../../data/problem'
import { during } from '../../data/progress'
import type { ResultMap } from '../../data/result/result'
import type { Scan } from '../../data/scan/scan'
import { isTomosynthesis } from '../../geometry/field-of-view'
import { slicesOf, voxelCount, type Grid } from '../../geometry/grid'
import { inScanner } from '../../geometry/patient-position'
import { beamIsKnown, waterMuOf } from '../../physics/beam-spectrum'
import { inRegion } from '../../solvers/region'
import type { Running } from '../job-frame'
import { watch, type LiveView } from '../watch'
import type { CtJob } from './ct-job'
import { fetchMaps } from './maps'
import type { GridPlan } from './plan-grid'
import type { PreparedScan } from './prepare-scan'
import { bandFor, inSlabs } from './slabs'

/** Slices that a denoising model may look at on either side of its own. */
const DENOISER_REACH = 8

/** The share of a job that a correction takes. */
const SHARES = { iterative: { metal: 0.2, bone: 0.05 }, analytic: { metal: 0.85, bone: 0.3 } }

async function* correctForBone(job: CtJob, { whole, typical }: PreparedScan, problem: Problem): Steps<Scan> {
  const [{ beam, waterCorrected }] = whole.channels
  if (!beamIsKnown(beam)) throw new InputError('Bone correction needs the scan’s spectrum. Give its tube voltage.')
  if (isTomosynthesis(whole.geometry, whole.channels[0].angles))
    throw new InputError('A narrow arc cannot show where bone lies. Switch bone correction off.')
  const waterMu = problem.scan.channels[0].waterMu ?? problem.scan.waterMu ?? waterMuOf(beam)
  const uncorrected = waterCorrected ? waterMu : await waterMuIn({ ...whole, waterMu: undefined }, typical)
  return yield* withoutBoneHardening(
    problem,
    { beam, waterMu, typicalPath: (await typical()) / uncorrected! },
    job.notes,
  )
}

async function* steps(job: CtJob, prepared: PreparedScan, corrected: Scan, plan: GridPlan): Steps<ResultMap[]> {
  const { device, method, given, settings, notes } = job
  const { wanted, reach, problemFor, delivery } = plan
  const shares = SHARES[method.iterative ? 'iterative' : 'analytic']
  const afterMetal = settings.metal ? shares.metal : 0
  const share = afterMetal + (settings.boneCorrection ? (1 - afterMetal) * shares.bone : 0)
  const scale = { water: settings.waterMu ?? delivery.waterMu, thresholdHu: settings.metalThreshold }
  const everywhere = { ...problemFor(corrected, wanted.grid), scan: corrected, radius: reach, partOf: undefined }
  const { scan: metalFree, metal } = settings.metal
    ? yield* during(0, afterMetal, withoutMetal(everywhere, scale, notes))
    : { scan: corrected }
  const scan = settings.boneCorrection
    ? yield* during(afterMetal, share, correctForBone(job, prepared, { ...everywhere, scan: metalFree }))
    : metalFree

  async function* runMethod(part: Scan, grid: Grid): Steps {
    const problem = problemFor(part, grid)
    const run = (own: Problem) => method.run(own, given)
    const maps = yield* problem.overview && !method.takesOverview ? inRegion(problem, run) : run(problem)
    if (metal) putMetalBack(device, maps, problem.grid, metal)
    return maps
  }
  const budget = wanted.slabBudget
  if (!budget) {
    const band = wanted.part ? bandFor(scan, wanted.made) : scan
    const room = method.iterative ? undefined : reserveFloats(voxelCount(delivery.grid))
    return fetchMaps(device, yield* during(share, 1, runMethod(band, wanted.made)), delivery, await room)
  }
  const overlap = given.denoise ? DENOISER_REACH : 0
  return yield* during(share, 1, inSlabs({ device, budget, delivery, overlap, solve: runMethod }, scan))
}

function liveView({ method, recipe, settings }: CtJob, scan: Scan, { delivery }: GridPlan): LiveView {
  const { position, wanted, units, waterMu } = delivery
  const modelsSpectrum = method.polychromatic || method.spectral
  const water = modelsSpectrum ? method.waterInImage?.(scan) : (settings.waterMu ?? waterMu)
  const shown = recipe.firstSlice === undefined ? undefined : slicesOf(wanted.grid, recipe.firstSlice, 1)
  return {
    position,
    height: shown && inScanner(shown, position).centre![2],
    waterMu: units === 'mu' ? undefined : water,
  }
}

/** Runs the method on the device, whole or in slabs, and fetches its maps on the user's grid. */
export function solve(job: CtJob, prepared: PreparedScan, corrected: Scan, plan: GridPlan): Running<ResultMap[]> {
  return watch(
    job.device,
    plan.delivery.grid,
    steps(job, prepared, corrected, plan),
    job.cost,
    liveView(job, corrected, plan),
  )
}
