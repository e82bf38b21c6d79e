import { Differences } from '../../costs/total-variation'
import { during } from '../../data/progress'
import { max, ratioOrZero } from '../../device/formula/value'
import { admmEm as solve } from '../../solvers/pet/admm-em'
import { iterationsSetting, strengthSetting } from '../shared/common'
import { WEIGHTS } from './default-weights'
import { defineEmissionMethod } from './method'
import { positiveStart, START_SHARE, warmStart } from './warm-start'

/** ρ, against the data's share of the update's denominator. More would slow the image, and less the split. */
const PENALTY = 0.03

/** No bin is trusted more than one with this share of the mean counts. */
const MIN_VARIANCE = 0.1

/** Teng and others' weighted least squares with total variation. */
export const admmEm = defineEmissionMethod({
  name: 'admm-em',
  title: 'Sharp edges, corrected data',
  summary:
    'Weighted least squares with total variation: even regions and sharp boundaries. It also suits scans whose randoms were already subtracted.',
  settings: {
    iterations: iterationsSetting(50),
    strength: strengthSetting,
    variant: {
      type: 'choice',
      label: 'Variant',
      help: 'simplified updates the image once in an iteration. greedy repeats that until it settles, and takes far longer.',
      choices: ['simplified', 'greedy'],
      default: 'simplified',
      advanced: true,
    },
    updates: {
      type: 'integer',
      label: 'Most updates',
      help: 'The most image updates in one iteration of the greedy variant.',
      min: 1,
      max: 1000,
      default: 10,
      advanced: true,
    },
  },

  async *run(problem, { iterations, strength, variant, updates }) {
    const { device, grid } = problem
    const start = yield* warmStart(problem)
    const { cost, meanCounts, level, sensitivity, slopeNoise } = start
    const image = await positiveStart(problem, start, strength, 1e-3)

    // A bin's own counts would make a biased variance: bins that happened to read low would weigh more.
    using weights = cost.project(image)
    device.update(weights, (x) => ratioOrZero(1, max(x.projection.plus(x.background), x.minVariance)), {
      ...cost.bins(weights),
      minVariance: MIN_VARIANCE * meanCounts,
    })

    const steps = solve(device, image, {
      data: cost.data,
      weights,
      differences: new Differences(grid),
      // This cost has no factor of a half, so its slopes are twice the Poisson cost's.
      weight: 2 * strength * WEIGHTS['anisotropic-tv'] * slopeNoise,
      penalty: (PENALTY * sensitivity) / level,
      iterations,
      updates: variant === 'greedy' ? updates : 1,
    })
    return yield* during(START_SHARE, 1, steps)
  },
})
