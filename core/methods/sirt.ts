import { sirt as solve } from '../solvers/sirt'
import { defaultSubsetCount } from '../solvers/subsets'
import { attenuationImage, automaticIterationsSetting, iterationsFor, subsetsSetting } from './common'
import { defineMethod } from './method'

export const sirt = defineMethod({
  name: 'sirt',
  title: 'Iterative, robust',
  summary:
    'Simultaneous iterative reconstruction. It starts smooth and sharpens, and copes with missing or uneven views.',
  iterative: true,
  settings: {
    iterations: automaticIterationsSetting,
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
    const { subsets = defaultSubsetCount(problem, problem.scan.channels[0].angles, 12) } = settings
    const { iterations = iterationsFor(180, subsets) } = settings
    problem.chose({ iterations, subsets })
    return [
      attenuationImage(
        yield* solve(problem, problem.scan.channels[0], { iterations, subsets, unbounded: !nonnegative }),
      ),
    ]
  },
})
