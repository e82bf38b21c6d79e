import { continuedPoisson } from '../costs/count-likelihoods'
import { max } from '../formula/value'
import { fitRays } from '../solvers/fit-rays'
import { attenuationImage } from './common'
import { COUNT_SETTINGS, prepareCountFit } from './count-fit'
import { defineMethod } from './method'
import { planOptimizer } from './optimizer-settings'
import { during } from './progress'

/** Negative values below this share of the highest value are not worth a warning. */
const HARMLESS = 0.05

/** Srivastava and Fessler's unconstrained monotone method. */
export const transmissionDescent = defineMethod({
  name: 'transmission-descent',
  title: 'Low dose, steady convergence',
  summary:
    'Fits the counts with all views at once, so that every iteration improves the fit. It suits low counts and much scatter, where the quicker methods stop improving.',
  iterative: true,
  settings: {
    ...COUNT_SETTINGS,
    optimizer: { ...COUNT_SETTINGS.optimizer, automatic: 'cg; the paper’s is steepest' },
    step: {
      type: 'choice',
      label: 'Step',
      help: 'For cg, lbfgs and steepest. Searched goes to the lowest cost along each direction; surrogate takes the paper’s shorter step.',
      choices: ['searched', 'surrogate'],
      default: 'searched',
      advanced: true,
    },
  },

  async *run(problem, settings) {
    const { device } = problem
    const { optimizer, subsets, iterations } = planOptimizer(problem, settings, { mustSettle: true })
    const preparation = 3 / (iterations + 3)
    const fit = yield* during(
      0,
      preparation / 3,
      prepareCountFit(problem, settings, { cost: continuedPoisson }, subsets),
    )
    const penalty = fit.penaltyOf('huber', settings.strength)
    const lineSteps = settings.step === 'surrogate' ? 1 : undefined
    const options = { optimizer, iterations, penalty, lineSteps, unbounded: optimizer !== 'subsets' }
    const image = yield* during(preparation, 1, fitRays(problem, fit.image, fit.data, options))

    const [highest, lowest] = await device.reduce('max', (x) => [x.image, x.image.negated()], { image })
    if (highest > 0 && lowest > HARMLESS * highest) {
      problem.warn(
        `Negative values, down to ${Math.round((100 * lowest) / highest)}% of the highest value, were set to that of a vacuum. More smoothing makes them smaller.`,
      )
    }
    return [attenuationImage(device.update(image, (x) => max(x.image, 0), { image }))]
  },
})
