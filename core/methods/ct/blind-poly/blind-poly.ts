import { clamp, range } from '../../../base/numbers'
import { nonNegativeWithin } from '../../../costs/composite'
import { countedSubsets } from '../../../costs/counted-data'
import { slopeAtEdges } from '../../../costs/default-penalty'
import { orderedSubsets } from '../../../costs/subsets'
import { TotalVariationProx } from '../../../costs/total-variation-prox'
import { EVEN_TRUST } from '../../../costs/weighted-data'
import type { Problem } from '../../../data/problem'
import { during } from '../../../data/progress'
import type { DeviceArray } from '../../../device/array'
import { uploadViews } from '../../../device/layout'
import { isLimitedArc } from '../../../geometry/coverage'
import { pnpg } from '../../../solvers/pnpg'
import type { Start } from '../../../solvers/start-image'
import { attenuationImage, automaticIterationsSetting, strengthSetting } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { unevenness } from './evenness'
import { flatteningCurve, linearisedStart, straightened } from './first-curve'
import { airReading, knownCurve } from './given-curves'
import { HardenedRays } from './hardened-rays'
import { HardeningCurve } from './hardening-curve'
import { BLIND_SPLINES, LinearSplineBasis } from './linear-spline-basis'
import { smallRegion } from './small-region'

/** Iterations for which the first curve is held. */
const MAX_HELD = 30

const RELATIVE =
  'Without the spectrum and the material, values are only relative. Compare them within this image, or with a region of known density.'

/** Few views need more iterations, and each is cheaper: so the default keeps the views projected about constant. */
const defaultIterations = (views: number) => clamp(Math.round(18_000 / views), 25, 500)

/** Limits the trust in each ray, and gives the usual weight of total variation for what is left. */
async function weighRays(problem: Problem, rays: HardenedRays, start: Start) {
  const { device, scan } = problem
  const { angles, lineIntegrals } = straightened(scan.channels[0], rays.curve)
  using paths = await uploadViews(device, scan.geometry, range(angles.length), lineIntegrals)
  await rays.limitTrust(paths, EVEN_TRUST)
  using backWeights = rays.backWeights(paths)
  return await slopeAtEdges(problem, start, backWeights)
}

/**
 * NPG-BFGS: the image and the hardening curve of one material, from the counts alone. It minimises L(α, I) + u TV(α)
 * over α >= 0 and I >= 0 (4.25), by turns:
 *
 *     α ← one accelerated proximal gradient step, by `pnpg`       (4.26)
 *     I ← argmin L(α, I), approached by `fitCurve`                (4.28)
 *
 * α is the density, I the heights of the spectrum's splines, and u the penalty's weight. L is the Poisson deviance
 * (4.16) of the mean counts Σ_j I_j b_j(Φα), with b_j a spline's Laplace transform and Φ the projector. Gu and
 * Dogandžić, in Gu's "Convex-set-constrained sparse signal recovery", chapter 4.
 */
export const blindPoly = defineMethod({
  name: 'blind-poly',
  title: 'Reduce beam hardening, one material',
  summary:
    'Removes cupping and streaks from an object of a single material, such as a casting. It needs neither the spectrum nor the material.',
  iterative: true,
  polychromatic: true,
  // The quick way for a small region has none of the paper's choices.
  takesOverview: ({ iterations, start, momentum, scale }) =>
    iterations === undefined && start === 'even' && momentum && scale === 'matched',
  settings: {
    iterations: automaticIterationsSetting,
    strength: strengthSetting,
    material: {
      type: 'text',
      label: 'Material',
      help: 'Name it only if the scan’s beam is known well. The hardening is then computed, not fitted, and values are absolute.',
      automatic: 'unknown, so the hardening is fitted to the scan',
      advanced: true,
    },
    start: {
      type: 'choice',
      label: 'First guess',
      help: 'Even first takes the object to be evenly dense, which is quick. Uncorrected assumes nothing, and needs thousands of iterations.',
      choices: ['even', 'uncorrected'],
      default: 'even',
      advanced: true,
    },
    momentum: {
      type: 'boolean',
      label: 'Momentum',
      help: 'Without it the method is slower, but proved to converge.',
      default: true,
      advanced: true,
    },
    scale: {
      type: 'choice',
      label: 'Scale',
      help: 'A fitted image is only relative. Matched keeps the uncorrected scan’s mean attenuation; shifted is the paper’s convention.',
      choices: ['matched', 'shifted'],
      default: 'matched',
      advanced: true,
    },
  },

  async *run(problem, settings) {
    const { device, scan, grid, radius } = problem
    const [channel] = scan.channels
    const { material, momentum, iterations = defaultIterations(channel.angles.length) } = settings
    const air = await airReading(scan)
    const known = material ? knownCurve(problem, material, air) : undefined
    const straight = HardeningCurve.straight(new LinearSplineBasis(BLIND_SPLINES), air)
    if (problem.overview) {
      if (!known) problem.warn(RELATIVE)
      const image = yield* smallRegion(problem, { known: known?.curve, straight, strength: settings.strength })
      return [attenuationImage(image, known?.keV)]
    }
    problem.chose({ iterations })
    const [data] = await countedSubsets(problem, channel, orderedSubsets(problem, channel.angles, 1))
    using rays = new HardenedRays(device, data, known?.curve ?? straight)

    // On a limited arc FBP is too uneven to be flattened.
    const flattened = !known && settings.start === 'even' && !isLimitedArc(channel.angles)
    const preparation = 4 / (iterations + 4)
    if (flattened) rays.curve = yield* during(0, 0.8 * preparation, flatteningCurve(problem, rays.curve))
    const start = yield* during(0.8 * preparation, preparation, linearisedStart(problem, rays.curve))
    const weight = settings.strength * (await weighRays(problem, rays, start))
    const constraint = nonNegativeWithin(grid, radius)
    using prox = new TotalVariationProx(device, grid, { weight, constraint, maxSteps: 40 })

    const solve = (from: DeviceArray, count: number, refit: boolean) =>
      pnpg(device, from, {
        cost: rays,
        prox,
        iterations: count,
        momentum,
        blockStep: refit ? (point) => rays.refit(point.projection, point.smooth) : undefined,
      })
    if (known)
      return [attenuationImage(yield* during(preparation, 1, solve(start.image, iterations, false)), known.keV)]

    // Until the streaks and clipped noise of FBP are gone, the image's paths would only spoil a good curve.
    const heldFor = flattened ? Math.min(Math.ceil(iterations / 2), MAX_HELD) : 0
    const turn = preparation + ((1 - preparation) * heldFor) / iterations
    const held = { image: yield* during(preparation, turn, solve(start.image, heldFor, false)), curve: rays.curve }
    let image = yield* during(turn, 1, solve(device.copy(held.image), iterations - heldFor, true))

    // Scatter is outside the model, and the likelihood can overcorrect to explain it.
    const [before, after] = await unevenness(problem, [held.image, image])
    if (flattened && before < after) {
      image = held.image
      rays.curve = held.curve
      problem.warn(
        'Fitting the spectrum further made the material less even, as scatter does, so the image from before that was kept.',
      )
    }

    problem.warn(RELATIVE)
    using paths = rays.project(image)
    const { basis, heights } = rays.curve
    const factor = settings.scale === 'matched' ? await rays.matchingScale(paths) : basis.shiftedUp(heights).imageFactor
    return [attenuationImage(device.update(image, (x) => x.image.times(x.factor), { image, factor }))]
  },
})
