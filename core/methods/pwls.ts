import { defaultPenalty } from '../costs/default-penalty'
import { weightedSubsets } from '../costs/weighted-data'
import { startImage } from '../solvers/start-image'
import { backProjectAll, orderedSubsets } from '../solvers/subsets'
import { weightedLeastSquares } from '../solvers/weighted-least-squares'
import { attenuationImage, automaticIterationsSetting, noiseSetting, strengthSetting, subsetsSetting } from './common'
import { defineMethod } from './method'
import { optimizerSetting, planOptimizer } from './optimizer-settings'
import { during } from './progress'

/** Elbakri and Fessler's monoenergetic ordered-subsets penalised weighted least squares. */
export const pwls = defineMethod({
  name: 'pwls',
  title: 'Reduce noise',
  summary:
    'Penalised weighted least squares. It trusts each ray by its counts, and smooths noise while it keeps edges.',
  iterative: true,
  settings: {
    iterations: automaticIterationsSetting,
    strength: strengthSetting,
    penalty: {
      type: 'choice',
      label: 'Penalty',
      help: 'Huber keeps edges sharp. Quadratic smooths edges and noise alike.',
      choices: ['huber', 'quadratic'],
      default: 'huber',
      advanced: true,
    },
    noise: noiseSetting,
    optimizer: optimizerSetting,
    subsets: subsetsSetting,
  },

  async *run(problem, settings) {
    const { device, scan } = problem
    const [channel] = scan.channels
    const { strength } = settings
    const { optimizer, subsets: count, iterations } = planOptimizer(problem, settings)
    const preparation = 2 / (iterations + 2)
    const start = yield* during(0, preparation / 3, startImage(problem, channel))
    const { noise = start.noise } = settings
    problem.chose({ noise })

    const subsets = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, count))
    using backWeights = backProjectAll(problem, subsets, ({ weights }) => device.copy(weights))
    const penalty = await defaultPenalty(problem, start.image, backWeights, {
      potential: settings.penalty,
      strength,
      noise,
      level: start.level,
    })
    return [
      attenuationImage(
        yield* during(
          preparation,
          1,
          weightedLeastSquares(problem, start.image, { optimizer, subsets, iterations, penalty }),
        ),
      ),
    ]
  },
})
