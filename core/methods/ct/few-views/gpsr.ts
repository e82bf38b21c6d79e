import { zeroOutside } from '../../../costs/composite'
import { Wavelet } from '../../../costs/operators/wavelet'
import type { Problem, Steps } from '../../../data/problem'
import { during, finished } from '../../../data/progress'
import type { DeviceArray } from '../../../device/array'
import { sqrt } from '../../../device/formula/value'
import { gpsr, GPSR_FORMS, GPSR_RULES, type SparseProblem } from '../../../solvers/gpsr'
import { debias, gpsrWithContinuation } from '../../../solvers/gpsr-stages'
import { powerIteration } from '../../../solvers/power-iteration'
import { attenuationImage, iterationsSetting, strengthSetting } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { WAVELET_SETTINGS } from '../../shared/wavelet-settings'
import { weighedScan, type WeighedScan } from './weighed-scan'

/** Beyond this, a refit brings back more noise than contrast. */
const DEBIAS_STEPS = 10

/** The scan as white noise on wavelet coefficients, scaled so that ‖A‖ is about 1. `gain` is the ‖A‖² that it had. */
async function whitened({ device }: Problem, { rays, start }: WeighedScan, basis: Wavelet) {
  const { projector, weights } = rays
  using vector = device.filled(start.shape, 1)
  const gain =
    (await powerIteration(
      device,
      [vector],
      async () => {
        using paths = projector.forward(vector)
        device.update(paths, (x) => x.paths.times(x.weights), { paths, weights })
        projector.back(
          paths,
          device.update(vector, () => 0, { vector }),
        )
      },
      2,
    )) || 1
  const scales = device.map((x) => sqrt(x.weights.over(x.gain)), { weights, gain })
  const scaled = (values: DeviceArray) => device.map((x) => x.values.times(x.scales), { values, scales })
  const sparse: SparseProblem = {
    data: scaled(rays.data),
    forward(coefficients) {
      using image = basis.synthesise(coefficients)
      using paths = projector.forward(image)
      return scaled(paths)
    },
    back(readings) {
      using paths = scaled(readings)
      using image = projector.back(paths)
      return basis.analyse(image)
    },
  }
  return { sparse, gain }
}

/** Shows the image that the coefficients stand for. */
async function* synthesising<Outcome>(basis: Wavelet, steps: Steps<Outcome>): Steps<Outcome> {
  for (let stop; ;) {
    const step = await steps.next(stop)
    if (step.done) return step.value
    using image = step.value.image && basis.synthesise(step.value.image)
    stop = yield { ...step.value, image }
  }
}

/** Figueiredo, Nowak and Wright's gradient projection for sparse reconstruction, on weighted line integrals. */
export const gpsrMethod = defineMethod({
  name: 'gpsr',
  title: 'Sparse objects',
  summary:
    'For few views of an object that is sparse in wavelets or in voxels, such as wires or grains. For most objects "Few views or a short arc" does better.',
  iterative: true,
  settings: {
    iterations: iterationsSetting(200),
    strength: strengthSetting,
    debias: {
      type: 'boolean',
      label: 'Restore contrast',
      help: 'Refits what the smoothing kept, without it. Contrast returns, and so does some noise.',
      default: false,
    },
    ...WAVELET_SETTINGS,
    form: {
      type: 'choice',
      label: 'Steps',
      help: 'Barzilai-Borwein steps (bb) that never raise the cost, ones that may, or steps found by backtracking (basic).',
      choices: GPSR_FORMS,
      default: 'bb',
      advanced: true,
    },
    continuation: {
      type: 'boolean',
      label: 'Continuation',
      help: 'Starts from an empty image with strong smoothing, and lowers it in stages. Otherwise it starts from a quick reconstruction.',
      default: false,
      advanced: true,
    },
    stopRule: {
      type: 'choice',
      label: 'Early stop',
      help: 'What shows that it has converged: two tests of the gradient, the duality gap, or a settled set of coefficients.',
      choices: GPSR_RULES,
      default: 'complementarity',
      advanced: true,
    },
  },

  async *run(problem, settings) {
    const { device, grid, radius } = problem
    const { iterations, form, continuation, stopRule: rule } = settings
    const scan = yield* during(0, 0.03, weighedScan(problem))
    const basis = new Wavelet(device, grid, settings.wavelet, settings.levels)
    const { sparse, gain } = await whitened(problem, scan, basis)
    const weight = (settings.strength * scan.usualWeights.wavelet) / gain
    const unknowns = continuation ? device.zeros(scan.start.shape) : basis.analyse(scan.start)
    // The paper's tolerances are absolute. These are relative to the weight, and to the penalty of the start.
    const tolerance = {
      complementarity: 0.01 * weight * Math.sqrt(unknowns.length),
      projection: 0.005 * weight * Math.sqrt(unknowns.length),
      gap: 1e-3 * weight * (await device.sum((x) => x.start, { start: scan.start })),
      support: 1e-4,
    }[rule]
    const stages = { iterations: Math.ceil(iterations / 5) }
    const options = { weight, iterations, form, rule, tolerance, stages, nonNegative: settings.levels === 0 }
    const solve = (continuation ? gpsrWithContinuation : gpsr)(device, sparse, unknowns, options)
    yield* during(0.03, settings.debias ? 0.95 : 1, synthesising(basis, solve))
    if (settings.debias) {
      // Shortened steps leave coefficients near 0 but not at it. One whole step clears them.
      await finished(
        gpsr(device, sparse, unknowns, { ...options, form: 'bb-nonmonotone', iterations: 1, tolerance: 0 }),
      )
      yield* during(0.95, 1, debias(device, sparse, unknowns, { maxSteps: DEBIAS_STEPS }))
    }
    const image = basis.synthesise(unknowns)
    return [attenuationImage(device.update(image, (x) => zeroOutside(grid, radius)(x.image), { image }))]
  },
})
