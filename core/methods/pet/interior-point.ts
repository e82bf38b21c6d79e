import { LangePrior } from '../../costs/pet/lange-prior'
import { during } from '../../data/progress'
import { interiorPoint as solve } from '../../solvers/pet/interior-point'
import { iterationsSetting, strengthSetting } from '../shared/common'
import { WEIGHTS } from './default-weights'
import { defineEmissionMethod } from './method'
import { positiveStart, START_SHARE, warmStart } from './warm-start'

/** The prior's knee, as a share of the noise that a voxel would have if its neighbours were known. */
const KNEE = 0.1

/** Johnson and Sofer's interior-point maximum a posteriori reconstruction. */
export const interiorPoint = defineEmissionMethod({
  name: 'interior-point',
  title: 'Fully converged',
  summary:
    'Smooths noise and keeps edges, and runs until it can show that the image is the best one. The result does not depend on a count of iterations.',
  settings: {
    iterations: {
      ...iterationsSetting(100),
      help: 'The most Newton steps. It ends earlier, once the image is optimal.',
    },
    strength: strengthSetting,
    variant: {
      type: 'choice',
      label: 'Variant',
      help: 'Both reach the same image. primal-dual takes fewer projections.',
      choices: ['primal-dual', 'barrier'],
      default: 'primal-dual',
      advanced: true,
    },
    pace: {
      type: 'choice',
      label: 'Pace',
      help: 'How fast primal-dual lowers its barrier: by half at a time, or a hundredfold for rapid early progress.',
      choices: ['short', 'rapid'],
      default: 'short',
      advanced: true,
    },
    tolerance: {
      type: 'number',
      label: 'Tolerance',
      help: 'Multiplies the limits on the optimality conditions. Below 1 is stricter and takes longer.',
      min: 0.01,
      max: 1000,
      default: 1,
      advanced: true,
    },
    stabilise: {
      type: 'boolean',
      label: 'Stabilise',
      help: 'Near the end, solves apart for the voxels that are going to zero.',
      default: false,
      advanced: true,
    },
    extrapolate: {
      type: 'boolean',
      label: 'Extrapolate',
      help: 'Predicts each stage’s image from those before it.',
      default: false,
      advanced: true,
    },
  },

  async *run(problem, { strength, ...settings }) {
    const { device, grid } = problem
    const start = yield* warmStart(problem)
    const { cost, across, slopeNoise } = start
    const image = await positiveStart(problem, start, strength, 0.01)
    using rowSums = cost.rowSums()
    const steps = solve(device, image, {
      ...settings,
      cost,
      prior: new LangePrior(grid),
      weight: strength * WEIGHTS.lange * slopeNoise,
      knee: KNEE / slopeNoise,
      entries: device.update(rowSums, (x) => x.rowSums.over(x.across), { rowSums, across }),
    })
    const { isOptimal } = yield* during(START_SHARE, 1, steps)
    if (!isOptimal) problem.warn('The run ended before the image met the optimality conditions. Allow more iterations.')
    return image
  },
})
