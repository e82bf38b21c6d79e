import { InputError } from '../../base/errors'
import { clamp } from '../../base/numbers'
import { possibleSubsets, quickSubsetCount, hasManyViews, viewsPerTurn } from '../../costs/subsets'
import type { Problem } from '../../data/problem'
import { usesSubsets, type SubsetOptimizer } from '../../solvers/fit-rays'
import type { OptimizerName } from '../../solvers/gradient'
import { iterationsFor } from './common'

/** Those that any smooth cost can use, the fastest first. */
export const GENERAL_OPTIMIZERS = ['cg', 'lbfgs', 'bb', 'rank-one', 'ogm', 'nesterov', 'steepest', 'gradient'] as const

export const OPTIMIZER_HELP = 'All head for the same image, and differ in how soon they get there.'

export const optimizerSetting = {
  type: 'choice',
  label: 'Optimiser',
  help: `${OPTIMIZER_HELP} Coordinate descent takes a single slice.`,
  choices: ['subsets', 'subsets-momentum', ...GENERAL_OPTIMIZERS, 'coordinate'],
  automatic: 'the fastest for this scan',
  advanced: true,
} as const

/** From FBP these come about as close as 192 updates of ordered subsets do. The two slowest fall short of that. */
const ITERATIONS: Record<OptimizerName, number> = {
  cg: 30,
  lbfgs: 30,
  bb: 40,
  'rank-one': 40,
  ogm: 40,
  nesterov: 50,
  steepest: 100,
  gradient: 200,
  coordinate: 12,
}

interface Choices {
  readonly optimizer?: OptimizerName | SubsetOptimizer
  readonly subsets?: number
  readonly iterations?: number
}

/** With fewer subsets than this, conjugate gradients are faster: see `npm run bench -- optimizers`. */
const FEWEST_SUBSETS = 6

/** With momentum, 48 updates go as far as 192 without. Smaller or more subsets would add noise. */
const WITH_MOMENTUM = { updates: 48, subsets: 12, views: 60 }

/**
 * Fills in and records the optimiser, its subsets and its iterations. `effort` scales the default iterations. Ordered
 * subsets are the fastest at first but then circle the minimiser, so they are no default where the image `mustSettle`.
 * A method that `accelerates` takes them with momentum wherever there are many views, since the circles are small then.
 */
export function planOptimizer(
  problem: Problem,
  given: Choices,
  { effort = 1, maxSubsets = 24, mustSettle = false, accelerates = false } = {},
) {
  const { scan, grid } = problem
  const usual = quickSubsetCount(problem, maxSubsets)
  const suitsSubsets = given.subsets !== undefined || (!mustSettle && usual >= FEWEST_SUBSETS)
  const suitsMomentum = accelerates && given.subsets === undefined && hasManyViews(problem)
  const { optimizer = suitsMomentum ? 'subsets-momentum' : suitsSubsets ? 'subsets' : 'cg' } = given
  if (optimizer === 'coordinate' && (grid.size[2] > 1 || scan.geometry.rows > 1)) {
    throw new InputError('Coordinate descent takes a scan of one detector row and one slice. Choose another optimizer.')
  }
  const momentum = optimizer === 'subsets-momentum'
  const large = Math.floor(viewsPerTurn(scan, scan.channels[0].angles) / WITH_MOMENTUM.views)
  const {
    subsets: wanted = momentum ? quickSubsetCount(problem, clamp(large, FEWEST_SUBSETS, WITH_MOMENTUM.subsets)) : usual,
  } = given
  const subsets = usesSubsets(optimizer) ? possibleSubsets(problem, wanted) : 1
  const {
    iterations = usesSubsets(optimizer)
      ? iterationsFor((momentum ? WITH_MOMENTUM.updates : 192) * effort, subsets)
      : Math.ceil(ITERATIONS[optimizer] * effort),
  } = given
  problem.chose({ optimizer, subsets, iterations })
  return { optimizer, subsets, iterations }
}
