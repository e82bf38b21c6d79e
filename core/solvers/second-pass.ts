import { range } from '../base/numbers'
import type { RayModel } from '../costs/polychromatic-rays'
import type { Problem, Steps } from '../data/problem'
import { during } from '../data/progress'
import type { Channel } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import { max } from '../device/formula/value'
import { downloadView, uploadViews } from '../device/layout'
import { posesOf } from '../geometry/geometry'
import { planProjection } from '../geometry/projection-plan'
import { filteredBackProjection } from './analytic/filtered-back-projection'
import { startFilter, type Start } from './start-image'

const BATCH = 48
const PASSES = 2

/**
 * Replaces `image` by the FBP of the data less the hardening that the image itself predicts:
 *
 *     x ← max(FBP(p + Ax - t(x)), 0)
 *
 * p holds the measured line integrals, and t(x) those of `model`. Rays through metal have so few counts that a
 * statistical method is slow to mend their streaks, and this takes most of them out at once.
 */
async function* secondPass(problem: Problem, channel: Channel, image: DeviceArray, model: RayModel): Steps<void> {
  const { device, scan, grid, radius } = problem
  const poses = posesOf(scan.geometry, channel.angles)
  using rays = model(image)
  let batch: { first: number; views: Float32Array[] } | undefined

  async function correctedBatch(first: number): Promise<Float32Array[]> {
    const views = range(Math.min(BATCH, poses.length - first)).map((index) => first + index)
    const projector = device.projector(planProjection(scan.geometry, poses.slice(first, first + BATCH), grid, radius))
    using measured = await uploadViews(device, scan.geometry, views, (view) => channel.lineIntegrals(view))
    using hardened = rays.integrals(projector)
    using straight = projector.forward(image)
    device.update(measured, (x) => x.measured.plus(x.straight).minus(x.hardened), { measured, straight, hardened })
    return Promise.all(views.map((_, index) => downloadView(measured, index)))
  }

  async function lineIntegrals(view: number): Promise<Float32Array> {
    const first = view - (view % BATCH)
    if (batch?.first !== first) batch = { first, views: await correctedBatch(first) }
    return batch.views[view - first]
  }

  const corrected = { angles: channel.angles, lineIntegrals, sequential: true }
  using better = yield* filteredBackProjection(problem, corrected, startFilter(problem))
  device.update(image, (x) => max(x.better, 0), { better })
}

/** Improves the start of a method that models the spectrum, in place, where that start is an FBP. */
export async function* unharden(problem: Problem, channel: Channel, start: Start, model: RayModel): Steps<void> {
  for (let pass = 0; pass < PASSES && start.analytic; pass++) {
    yield* during(pass / PASSES, (pass + 1) / PASSES, secondPass(problem, channel, start.image, model))
  }
}
