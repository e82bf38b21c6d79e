import type { Recipe } from '../data/job'
import type { Scan } from '../data/scan/scan'
import { Device } from '../device/device'
import { findMethod } from '../methods'
import { correctedPart } from './ct/corrected-part'
import { ctJob, handedOver } from './ct/ct-job'
import { calibrated } from './ct/maps'
import { withPixelSize } from './ct/pixel-size'
import { planGrid, wantedGrid } from './ct/plan-grid'
import { prepareScan } from './ct/prepare-scan'
import { report } from './ct/report'
import { solve } from './ct/solve'
import { runJob, type Running } from './job-frame'
import { checkDivisible, indivisible } from './parts/divide'

/** The whole way from a CT scan to named maps. The app and the command line both run this. */
export async function* reconstruct(source: Scan, recipe: Recipe, device: Device): Running {
  const method = findMethod(recipe.method)
  return yield* runJob(method, recipe, device, async function* (frame) {
    const asked = ctJob(frame, method, recipe, source)
    if (recipe.part) checkDivisible(method, frame.given)
    const prepared = await prepareScan(asked, withPixelSize(source, asked.settings.pixelSize, asked.notes.warn))
    const job = await handedOver(asked, prepared.whole)
    if (recipe.part && job.method.iterative)
      throw indivisible(`this scan needs the iterations of ${job.method.name}`, ', or turn iterate off')
    const wanted = wantedGrid(job, prepared.whole)
    const corrected = await correctedPart(job, prepared.whole, wanted.grid)
    const plan = await planGrid(job, prepared, corrected, wanted)
    const solved = yield* solve(job, prepared, corrected, plan)
    if (!wanted.part) return report(prepared, corrected, calibrated(solved, plan.delivery, job.notes))
    // Water and air are measured in all of the slices, so that waits until the parts are joined.
    const { units, settings, waterMu } = plan.delivery
    const { calibrate, waterRegion, airRegion } = settings
    const scale = { units, waterMu, settings: { calibrate, waterRegion, airRegion, waterMu: settings.waterMu } }
    const outcome = report(prepared, corrected, { maps: solved, waterMu: settings.waterMu ?? waterMu })
    return { ...outcome, part: { ...wanted.part, scale } }
  })
}
