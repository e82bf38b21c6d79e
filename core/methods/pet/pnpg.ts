import { DualProx } from '../../costs/dual-prox'
import { during } from '../../data/progress'
import { pnpg as solve } from '../../solvers/pnpg'
import { weightAtStrength } from '../../solvers/weight-bound'
import { iterationsSetting, strengthSetting } from '../shared/common'
import { blankImageWarning, sparsifierFor, pnpgVariant, PNPG_SETTINGS } from '../shared/pnpg-settings'
import { WEIGHTS } from './default-weights'
import { defineEmissionMethod } from './method'
import { settle, START_SHARE, warmStart } from './warm-start'

const INNER_STEPS = 20

/** Gu and Dogandžić's projected Nesterov proximal gradient method, on the Poisson cost. */
export const pnpg = defineEmissionMethod({
  name: 'pnpg',
  title: 'Sharp edges, steady convergence',
  summary: 'Total variation or wavelets with the true counting statistics. Each iteration improves the image.',
  settings: {
    iterations: iterationsSetting(40),
    ...PNPG_SETTINGS,
  },

  async *run(problem, settings) {
    const { iterations, strength, penalty } = settings
    const { device, grid } = problem
    const start = yield* warmStart(problem)
    const { image, cost, slopeNoise } = start
    const sparsifier = sparsifierFor(device, grid, settings)
    const usual = slopeNoise * WEIGHTS[penalty]
    const scale = { strength, usual, maxStrength: strengthSetting.max }
    const weighing = weightAtStrength(device, { cost, sparsifier, shape: image.shape }, scale)
    const { weight, flat, bound } = yield* during(START_SHARE, START_SHARE, weighing)
    if (flat) {
      problem.warn(blankImageWarning(bound!, usual))
      return cost.masked(flat)
    }
    using prox = new DualProx(device, sparsifier, weight, INNER_STEPS)
    await settle(problem, start, prox)
    const steps = solve(device, image, { cost, prox, iterations, ...pnpgVariant(settings) })
    return cost.masked(yield* during(START_SHARE, 1, steps))
  },
})
