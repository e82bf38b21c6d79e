import { UsageError } from '../../base/errors'
import type { Values } from '../../base/settings'
import { mixedPoissonGaussian, shiftedPoisson } from '../../costs/count-likelihoods'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { splitAdmm } from '../../solvers/split-admm'
import { attenuationImage, softened } from '../shared/common'
import { defineMethod } from '../shared/method'
import { COUNT_SETTINGS, fitCountsSmoothly, prepareCountFit, type CountLikelihood } from './count-fit'

const PENALTY = {
  type: 'choice',
  label: 'Penalty',
  help: 'Total variation (tv) gives the flattest regions and takes longest. Huber keeps edges too. Quadratic smooths edges and noise alike.',
  choices: ['tv', 'huber', 'quadratic'],
  advanced: true,
} as const

type Settings = Values<typeof COUNT_SETTINGS>

/** ADMM's penalties on Ax, Cx and x, as shares of a typical ray's weight and, twice, of Huber's β. */
const ADMM_PENALTIES = [0.3, 0.3, 0.02]

/** λ is the slope that the default Huber penalty has at an edge. */
async function* withTotalVariation(problem: Problem, settings: Settings, model: CountLikelihood): Steps<DeviceArray> {
  const { optimizer, strength, iterations = 30 } = settings
  if (optimizer) {
    throw new UsageError(
      'Total variation is not smooth, so it has a solver of its own. Leave out the optimizer, or set penalty=huber.',
    )
  }
  problem.chose({ iterations })
  const preparation = 1 / (iterations + 1)
  const fit = yield* during(0, preparation / 3, prepareCountFit(problem, settings, model, 1))
  const { beta, delta, roughness } = fit.penaltyOf('huber', 1)
  const firm = (beta || 1) * Math.max(strength, 0.1)
  const steps = splitAdmm(
    problem.device,
    fit.image,
    { cost: fit.data.cost, subset: fit.data.subsets[0] },
    {
      pairs: roughness.pairs,
      weight: strength * beta * delta,
      admmPenalties: [ADMM_PENALTIES[0] * fit.rayWeight, ADMM_PENALTIES[1] * firm, ADMM_PENALTIES[2] * firm],
      iterations,
    },
  )
  return softened(problem, settings, yield* during(preparation, 1, steps), fit.level)
}

async function* fitCounts(
  problem: Problem,
  settings: Settings,
  model: CountLikelihood,
  penalty: (typeof PENALTY.choices)[number],
): Steps {
  problem.chose({ penalty })
  const image = yield* penalty === 'tv'
    ? withTotalVariation(problem, settings, model)
    : fitCountsSmoothly(problem, settings, model, { potential: penalty })
  return [attenuationImage(image)]
}

/** Without electronic noise its cost would fall without end on a ray with no counts. */
const MIXED: CountLikelihood = { cost: mixedPoissonGaussian, minVariance: 1 }

/** Ding, Long, Zhang and Fessler's mixed Poisson-Gaussian reconstruction. */
export const mpg = defineMethod({
  name: 'mpg',
  title: 'Low dose, flattest image',
  summary:
    'Models photon and electronic noise together, and uses readings of zero or less as they are. It removes the streaks and dark centre of a starved scan.',
  iterative: true,
  settings: { ...COUNT_SETTINGS, penalty: { ...PENALTY, automatic: 'tv, or huber where an optimizer is named' } },
  run: (problem, settings) =>
    fitCounts(problem, settings, MIXED, settings.penalty ?? (settings.optimizer ? 'huber' : 'tv')),
})

export const shiftedPoissonMethod = defineMethod({
  name: 'shifted-poisson',
  title: 'Low dose',
  summary:
    'Fits the raw counts with their electronic noise, zero and negative readings included. It avoids the dark centre of a starved scan, and smooths noise while it keeps edges.',
  iterative: true,
  settings: { ...COUNT_SETTINGS, penalty: { ...PENALTY, default: 'huber' } },
  run: (problem, settings) => fitCounts(problem, settings, { cost: shiftedPoisson }, settings.penalty),
})
