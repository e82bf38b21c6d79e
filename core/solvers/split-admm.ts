import { opposite } from '../costs/operators/neighbours'
import type { RayCost, RaySubset } from '../costs/ray-cost'
import { POTENTIALS, Roughness, type Pair } from '../costs/roughness'
import type { Steps } from '../data/problem'
import { together, type DeviceArray } from '../device/array'
import type { Input, Traced } from '../device/bind'
import type { Device } from '../device/device'
import type { Field } from '../device/formula/inputs'
import { abs, clamp, max, min, repeat, total, type Value } from '../device/formula/value'
import { linearCg } from './linear-cg'

export interface AdmmOptions {
  readonly pairs: readonly Pair[]
  /** λ */
  readonly weight: number
  /** How firmly u = Ax, v = Cx and w = x are held. They change the speed, and not the result. */
  readonly admmPenalties: readonly [number, number, number]
  readonly iterations: number
  /** It stops once the primal and the dual residual are both this share of the first residual. */
  readonly tolerance?: number
}

const CG_STEPS = 2
const NEWTON_STEPS = 5

const softThreshold = (value: Value, limit: Value): Value => value.minus(clamp(value, limit.negated(), limit))

/**
 * ADMM: minimises Σ_i D_i([Ax]_i) + λ ‖Cx‖₁ over x >= 0, split as u = Ax, v = Cx and w = x (13). It takes over `image`.
 *
 *     x ← CG steps on (μ1 AᵀA + μ2 CᵀC + μ3) x = μ1 Aᵀ(u - b1) + μ2 Cᵀ(v - b2) + μ3 (w - b3)      (19)
 *     u ← argmin D(u) + μ1 (u - Ax - b1)² / 2, by Newton's method on each ray                     (20)
 *     v ← softThreshold(Cx + b2, λ / μ2)                                                          (23)
 *     w ← max(x + b3, 0)                                                                          (24)
 *     b1 += Ax - u,   b2 += Cx - v,   b3 += x - w                                                 (18c)
 *
 * D is a ray's `cost`, C takes the differences of `pairs`, whose weights enter every sum over them, and μ holds the
 * `admmPenalties`. Ding, Long, Zhang and Fessler, "Statistical image reconstruction using mixed Poisson-Gaussian noise
 * model for X-ray CT", Algorithm 1. The multipliers b are scaled by 1 / μ throughout; the paper does so only in (19).
 *
 * `edges` holds v + b2 and `positive` holds w + b3: thresholding or clipping parts them again. The cost need not fall.
 */
export async function* splitAdmm<Rays extends Input>(
  device: Device,
  image: DeviceArray,
  { cost, subset: { projector, rays } }: { cost: RayCost<Rays>; subset: RaySubset<Rays> },
  { pairs, weight, admmPenalties, iterations, tolerance = 1e-4 }: AdmmOptions,
): Steps<DeviceArray> {
  const sizes = { admmPenalties, limit: weight / admmPenalties[1] }
  const costAt = (line: Value, measured: unknown) => cost.at(line, measured as Traced<Rays>)
  const differences = (field: Field) => pairs.map(({ offset }) => field.minus(field.neighbour(offset)))
  const overPairs = (terms: Value[]) => total(terms.map((term, l) => term.times(pairs[l].weight)))
  const squares = new Roughness(pairs, POTENTIALS.quadratic)

  using line = projector.forward(image)
  using u = device.copy(line)
  using multiplier = device.zeros(line.shape)
  using edges = together(pairs.map(() => device.zeros(image.shape)))
  using positive = device.zeros(image.shape)
  using seen = (() => {
    using ones = device.filled(line.shape, 1)
    const crossed = projector.back(ones)
    return device.update(crossed, (x) => x.crossed.above(0), { crossed })
  })()

  /** Moves u, v, w and the multipliers. Gives the squares of the primal (25) and dual (26) residuals, weighed by μ. */
  async function updateSplits(): Promise<number[]> {
    using next = device.map(
      (x) =>
        repeat(NEWTON_STEPS, [x.u], ([at]) => {
          const { slope, curvature } = costAt(at, x.rays)
          const totalSlope = slope.plus(at.minus(x.line).minus(x.multiplier).times(x.admmPenalties[0]))
          return [at.minus(clamp(totalSlope.over(curvature.plus(x.admmPenalties[0])), -1, 1))]
        })[0],
      { u, line, multiplier, admmPenalties, rays: rays as Input },
    )
    const onRays = { next, u, line, multiplier }
    const ofRays = device.reduce('sum', (x) => [x.next.minus(x.line).squared(), x.next.minus(x.u).squared()], onRays)
    device.updateMany([u, multiplier], (x) => [x.next, x.multiplier.plus(x.line).minus(x.next)], onRays)

    const onVoxels = { image, edges, positive, ...sizes }
    const moved = (x: Traced<typeof onVoxels>) => ({
      sums: differences(x.image).map((part, l) => part.plus(x.edges[l]).minus(softThreshold(x.edges[l], x.limit))),
      sum: x.image.plus(min(x.positive, 0)),
    })
    const ofVoxels = device.reduce(
      'sum',
      (x) => {
        const { sums, sum } = moved(x)
        const from = (v: Value[], w: Value) =>
          overPairs(sums.map((part, l) => softThreshold(part, x.limit).minus(v[l]).squared()))
            .times(x.admmPenalties[1])
            .plus(max(sum, 0).minus(w).squared().times(x.admmPenalties[2]))
        const last = x.edges.map((part) => softThreshold(part, x.limit))
        return [from(differences(x.image), x.image), from(last, max(x.positive, 0))]
      },
      onVoxels,
    )
    device.updateMany([...edges, positive], (x) => [...moved(x).sums, moved(x).sum], onVoxels)
    const [ray, voxel] = await Promise.all([ofRays, ofVoxels])
    return ray.map((part, k) => admmPenalties[0] * part + voxel[k])
  }

  /** A few conjugate-gradient steps on (19), for the change in x. */
  async function updateImage(): Promise<void> {
    using wanted = device.map((x) => x.u.minus(x.multiplier).minus(x.line), { u, multiplier, line })
    using residual = projector.back(wanted)
    device.update(
      residual,
      (x) => {
        const target = (sum: Value) => softThreshold(sum, x.limit).times(2).minus(sum)
        const pulls = pairs.map(({ offset }, l) =>
          target(x.edges[l]).minus(target(x.edges[l].neighbour(opposite(offset), 0))),
        )
        const ofEdges = overPairs(pulls).minus(squares.surrogate(x.image, 1).gradient)
        return total(
          [x.residual, ofEdges, abs(x.positive).minus(x.image)].map((part, n) => part.times(x.admmPenalties[n])),
        )
      },
      { residual, image, edges, positive, ...sizes },
    )
    const times = (direction: DeviceArray) => {
      using change = projector.forward(direction)
      const back = projector.back(change)
      const parts = (x: { back: Value; direction: Field }) => [
        x.back,
        squares.surrogate(x.direction, 1).gradient,
        x.direction,
      ]
      return device.update(back, (x) => total(parts(x).map((part, n) => part.times(x.admmPenalties[n]))), {
        back,
        direction,
        admmPenalties,
      })
    }
    using change = (await linearCg(device, residual, { times, precondition: seen, maxSteps: CG_STEPS })).solution
    device.addScaled(image, 1, change)
    projector.forward(change, line)
  }

  const [first] = await updateSplits()
  for (let done = 1; done <= iterations; done++) {
    await updateImage()
    const residuals = await updateSplits()
    const misfit = await device.sum((x) => costAt(x.line, x.rays).value, { line, rays: rays as Input })
    const variation = await device.sum((x) => overPairs(differences(x.image).map(abs)), { image })
    if (yield { done, total: iterations, cost: misfit + weight * variation, image }) break
    if (residuals.every((residual) => residual <= tolerance ** 2 * first)) break
  }
  return device.update(image, (x) => max(x.positive, 0), { positive })
}
