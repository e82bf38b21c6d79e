import { continuedPoisson } from '../../costs/count-likelihoods'
import { max } from '../../device/formula/value'
import { attenuationImage } from '../shared/common'
import { defineMethod } from '../shared/method'
import { COUNT_SETTINGS, fitCountsSmoothly } from './count-fit'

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
    const lineSteps = settings.step === 'surrogate' ? 1 : undefined
    const fit = { potential: 'huber', lineSteps, unbounded: true } as const
    const image = yield* fitCountsSmoothly(problem, settings, { cost: continuedPoisson }, fit)

    const [highest, lowest] = await device.reduce('max', (x) => [x.image, x.image.negated()], { image })
    if (highest > 0 && lowest > HARMLESS * highest) {
      problem.warn(
        `Negative values, down to ${Math.round((100 * lowest) / highest)}% of the highest value, were set to that of a vacuum. More smoothing makes them smaller.`,
      )
    }
    return [attenuationImage(device.update(image, (x) => max(x.image, 0), { image }))]
  },
})
