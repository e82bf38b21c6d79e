import { orderedSubsets } from '../../costs/subsets'
import { during } from '../../data/progress'
import { uploadViews } from '../../device/layout'
import { cgls as solve } from '../../solvers/cgls'
import { plainStart } from '../../solvers/start-image'
import { weightedLeastSquares } from '../../solvers/weighted-least-squares'
import { attenuationImage, iterationsSetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { GENERAL_OPTIMIZERS, optimizerSetting } from '../shared/optimizer-settings'

export const cgls = defineMethod({
  name: 'cgls',
  title: 'Iterative, least squares',
  summary:
    'Conjugate gradients. It fits the data in few iterations and does not smooth, so noise grows if it runs long.',
  iterative: true,
  settings: {
    iterations: iterationsSetting(15),
    optimizer: {
      ...optimizerSetting,
      help: 'A preconditioned optimiser on the same cost. A faster one sharpens sooner, and lets noise grow sooner.',
      choices: GENERAL_OPTIMIZERS,
      automatic: 'the textbook method, with no preconditioner',
    },
  },

  async *run(problem, { iterations, optimizer }) {
    const { device, scan } = problem
    const [channel] = scan.channels
    const [{ projector, views }] = orderedSubsets(problem, channel.angles, 1)
    using data = await uploadViews(device, scan.geometry, views, (view) => channel.lineIntegrals(view))
    const start = yield* during(0, 0, plainStart(problem))
    if (!optimizer) return [attenuationImage(yield* solve(device, projector, data, iterations, start))]
    using weights = device.filled(data.shape, 1)
    const options = { subsets: [{ projector, views, data, weights }], optimizer, iterations, unbounded: true }
    return [
      attenuationImage(yield* weightedLeastSquares(problem, start ?? device.zeros(projector.volumeShape), options)),
    ]
  },
})
