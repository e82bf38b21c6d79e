import { sirt as solve } from '../solvers/sirt'
import { defaultSubsetCount } from '../solvers/subsets'
import { attenuationImage, iterationsSetting, subsetsSetting } from './common'
import { defineMethod } from './method'

export const sirt = defineMethod({
  name: 'sirt',
  title: 'Iterative, robust',
  summary:
    'Simultaneous iterative reconstruction. It starts smooth and sharpens, and copes with missing or uneven views.',
  iterative: true,
  settings: {
    iterations: iterationsSetting(15),
    subsets: subsetsSetting,
    nonnegative: {
      type: 'boolean',
      label: 'No negative values',
      help: 'Keeps attenuation at or above that of a vacuum.',
      default: true,
      advanced: true,
    },
  },

  async *run(
    problem,
    { iterations, nonnegative, subsets = defaultSubsetCount(problem, problem.scan.channels[0].angles, 12) },
  ) {
    problem.chose({ subsets })
    return [
      attenuationImage(
        yield* solve(problem, problem.scan.channels[0], { iterations, subsets, unbounded: !nonnegative }),
      ),
    ]
  },
})
