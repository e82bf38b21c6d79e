import type { RayModel } from '../costs/polychromatic-rays'
import type { Problem, Steps } from '../data/problem'
import { during } from '../data/progress'
import type { Channel } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import { max, type Value } from '../device/formula/value'
import { downloadView, uploadViews } from '../device/layout'
import { posesOf } from '../geometry/geometry'
import { isSquareAboutAxis } from '../geometry/grid'
import { planProjection } from '../geometry/projection-plan'
import { batchesByQuarterTurns, batchesInOrder } from './analytic/view-batches'
import { startingFbp, withoutNegatives, type Start } from './start-image'

const BATCH = 96
const MAX_PASSES = 2
/** A pass leaves about a fifth of what it changes. Below this share of the object's value, the iterations mend that. */
const SMALL_CHANGE = 0.08
/** Rays that cross less than this are hardly hardened. */
const SHORTEST = 0.01

/** `measured` as one energy would have read it, were it hardened as much as `straight` is to give `hardened`. */
export const unhardened = (x: { measured: Value; straight: Value; hardened: Value }): Value =>
  x.measured.times(max(x.straight, 0).plus(SHORTEST)).over(max(x.hardened, 0).plus(SHORTEST))

/**
 * The FBP of the data without the hardening that `image` itself predicts:
 *
 *     x ← FBP(p · Ax / t(x))
 *
 * p holds the measured line integrals, and t(x) those of `model`. Rays through metal have so few counts that a
 * statistical method is slow to mend their streaks, and this takes most of them out at once.
 */
async function* secondPass(
  problem: Problem,
  channel: Channel,
  image: DeviceArray,
  model: RayModel,
): Steps<DeviceArray> {
  const { device, scan, grid, radius } = problem
  const { angles, sequential } = channel
  const poses = posesOf(scan.geometry, angles)
  using rays = model(image)
  // FBP asks for the views in much the same order, so few of them wait at a time.
  const batches =
    isSquareAboutAxis(grid) && !sequential ? batchesByQuarterTurns(angles, BATCH) : batchesInOrder(angles.length, BATCH)
  const waiting = new Map<number, Float32Array>()

  async function correct(views: number[]): Promise<void> {
    const own = views.map((view) => poses[view])
    const projector = device.projector(planProjection(scan.geometry, own, grid, radius))
    using measured = await uploadViews(device, scan.geometry, views, (view) => channel.lineIntegrals(view))
    using straight = projector.forward(image)
    using hardened = rays.integrals(projector, { views, straight })
    device.update(measured, unhardened, { measured, straight, hardened })
    await Promise.all(views.map(async (view, index) => waiting.set(view, await downloadView(measured, index))))
  }

  async function lineIntegrals(view: number): Promise<Float32Array> {
    if (!waiting.has(view)) await correct(batches.find((views) => views.includes(view))!)
    const values = waiting.get(view)!
    waiting.delete(view)
    return values
  }

  return yield* startingFbp(problem, { angles, lineIntegrals, sequential })
}

/** Improves the start of a method that models the spectrum, in place, where that start is an FBP. */
export async function* unharden(problem: Problem, channel: Channel, start: Start, model: RayModel): Steps<void> {
  const { device } = problem
  const { image } = start
  for (let pass = 0; pass < MAX_PASSES && start.analytic; pass++) {
    using better = yield* during(pass / MAX_PASSES, (pass + 1) / MAX_PASSES, secondPass(problem, channel, image, model))
    const [change, size] = await device.reduce(
      'sum',
      (x) => [max(x.better, 0).minus(x.image).squared(), x.image.squared()],
      { image, better },
    )
    device.update(image, (x) => withoutNegatives(x.better, x.level), { better, level: start.level })
    if (change < SMALL_CHANGE ** 2 * size) return
  }
}
