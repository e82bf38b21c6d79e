import { LangePrior } from '../../costs/pet/lange-prior'
import { PoissonCost } from '../../costs/pet/poisson'
import type { EmissionProblem, EmissionSubset } from '../../costs/pet/problem'
import { during } from '../../data/progress'
import { interiorPoint as solve } from '../../solvers/pet/interior-point'
import { iterationsSetting, strengthSetting } from '../shared/common'
import { WEIGHTS } from './default-weights'
import { defineEmissionMethod } from './method'
import { positiveStart, START_SHARE, warmStart } from './warm-start'

/** The prior's knee, as a share of the noise that a voxel would have if its neighbours were known. */
const KNEE = 0.1

/** A sinogram's planes share their work, so a list of bins is quicker only below about this share of them. */
const SPARSE_SHARE = 0.015

/** The list must fit in one of a card's buffers. */
const MAX_LINES = 2 ** 24

async function sparseLines(problem: EmissionProblem, whole: EmissionSubset, wanted?: boolean) {
  if (wanted === false) return undefined
  const { counts } = whole
  const length = await problem.device.sum((x) => x.counts.above(0), { counts })
  if (length > MAX_LINES && wanted) problem.warn('Too many bins hold counts for the sparse mode, so all are projected.')
  const suits = length > 0 && length <= MAX_LINES && (wanted ?? length < SPARSE_SHARE * counts.length)
  return suits ? problem.occupiedLines?.(whole, length) : undefined
}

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
    sparse: {
      type: 'boolean',
      label: 'Sparse',
      help: 'Projects only the bins that hold counts. The image is the same.',
      automatic: `where under ${100 * SPARSE_SHARE}% of the bins do`,
      advanced: true,
    },
  },

  async *run(problem, { strength, sparse, ...settings }) {
    const { device, grid } = problem
    const start = yield* warmStart(problem)
    const { across, slopeNoise } = start
    const image = await positiveStart(problem, start, strength, 0.01)
    const lines = await sparseLines(problem, start.cost.data, sparse)
    problem.chose({ sparse: lines !== undefined })
    const cost = lines ? new PoissonCost(device, lines.data) : start.cost
    using rowSums = cost.rowSums()
    const steps = solve(device, image, {
      ...settings,
      cost,
      empty: lines?.empty,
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
