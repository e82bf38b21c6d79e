import { osemSteps, totalSensitivity, uniformStart, subsetsForEm } from '../../solvers/pet/osem'
import { automaticIterationsSetting, subsetsSetting } from '../shared/common'
import { defineEmissionMethod } from './method'

/** As the clinic stops: contrast has nearly settled, and noise has not yet taken over. */
const UPDATES = 48

/** A scan too thin for subsets is too noisy for many updates as well. */
const MAX_ITERATIONS = 20

export const petSubsetsSetting = { ...subsetsSetting, automatic: 'from the views and the counts' } as const

export const osem = defineEmissionMethod({
  name: 'osem',
  title: 'Standard PET',
  summary:
    'Ordered-subsets expectation maximisation, stopped early and then smoothed, as in the clinic. With one subset it is MLEM.',
  unpenalised: true,
  byEvents: true,
  settings: {
    iterations: {
      ...automaticIterationsSetting,
      help: 'Passes through the data. More give more contrast, and more noise.',
      automatic: `for ${UPDATES} updates, and at most ${MAX_ITERATIONS}`,
    },
    subsets: petSubsetsSetting,
  },

  async *run(problem, settings) {
    const { device } = problem
    using subsets = await subsetsForEm(problem, settings.subsets)
    const { iterations = Math.min(Math.ceil(UPDATES / subsets.length), MAX_ITERATIONS) } = settings
    problem.chose({ iterations, subsets: subsets.length })
    if (subsets.length > 1 && problem.totalCounts < 3 * subsets.length * problem.grid.size[0] * problem.grid.size[2])
      problem.warn(
        `There are too few counts for ${subsets.length} subsets, so parts of the image will be empty. Use fewer.`,
      )
    using sensitivity = totalSensitivity(device, subsets)
    return yield* osemSteps(device, subsets, await uniformStart(problem, sensitivity), iterations)
  },
})
