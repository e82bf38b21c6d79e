import { during } from '../../data/progress'
import { sirt as solve } from '../../solvers/sirt'
import { plainStart } from '../../solvers/start-image'
import { attenuationImage, automaticIterationsSetting, subsetsSetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { optimizerSetting, planOptimizer } from '../shared/optimizer-settings'

export const sirt = defineMethod({
  name: 'sirt',
  title: 'Iterative, robust',
  summary:
    'Simultaneous iterative reconstruction. It starts smooth and sharpens, and copes with missing or uneven views.',
  iterative: true,
  settings: {
    iterations: automaticIterationsSetting,
    optimizer: { ...optimizerSetting, automatic: 'subsets' },
    subsets: subsetsSetting,
    nonnegative: {
      type: 'boolean',
      label: 'No negative values',
      help: 'Keeps attenuation at or above that of a vacuum.',
      default: true,
      advanced: true,
    },
  },

  async *run(problem, { nonnegative, ...settings }) {
    const { optimizer = 'subsets' } = settings
    const plan = planOptimizer(problem, { ...settings, optimizer }, { effort: 180 / 192, maxSubsets: 12 })
    const start = yield* during(0, 0, plainStart(problem))
    const options = { ...plan, start, unbounded: !nonnegative }
    return [attenuationImage(yield* solve(problem, problem.scan.channels[0], options))]
  },
})
