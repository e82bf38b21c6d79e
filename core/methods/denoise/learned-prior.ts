import { gaussian, seededRandom } from '../../base/random'
import { defaultSubsetCount, orderedSubsets, possibleSubsets } from '../../costs/subsets'
import { EVEN_TRUST, weightedSubsets } from '../../costs/weighted-data'
import { during, finished } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { max, select } from '../../device/formula/value'
import { startImage } from '../../solvers/start-image'
import { weightedLeastSquares } from '../../solvers/weighted-least-squares'
import { attenuationImage, iterationsSetting, strengthSetting, subsetsSetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { Denoiser } from './denoiser'
import { LEARNED_PRIOR, MODEL_SETTINGS } from './settings'

/** As a share of the noise in FBP. */
const ADDED_NOISE = 0.3
const PREPARATION = 0.1

/** Plug and play: the network takes the place of a penalty's proximal map. No cost is sure to fall. */
export const learnedPrior = defineMethod({
  name: LEARNED_PRIOR,
  title: 'Reduce noise, with a neural network',
  summary:
    'Alternates weighted least squares with a denoising neural network. The network can take out or invent faint detail.',
  iterative: true,
  settings: {
    iterations: iterationsSetting(10),
    strength: strengthSetting,
    subsets: subsetsSetting,
    ...MODEL_SETTINGS,
  },

  async *run(problem, settings) {
    const { device, scan } = problem
    const [channel] = scan.channels
    const { iterations, strength } = settings
    const count = possibleSubsets(problem, settings.subsets ?? defaultSubsetCount(problem, channel.angles))
    using denoiser = await Denoiser.open(problem, settings)
    problem.chose({ subsets: count })
    const start = yield* during(0, PREPARATION, startImage(problem, channel))
    const subsets = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, count), EVEN_TRUST)

    // Shown its own smooth output again and again, a network takes each speck that is left for detail, and lets it
    // grow. So it is given fresh noise to remove, with each sign in turn, so that what it leaves of that cancels.
    const random = seededRandom(1)
    const deviation = strength * ADDED_NOISE * start.noise
    async function afterPass(image: DeviceArray): Promise<void> {
      using noise = device
        .zeros(image.shape)
        .write(new Float32Array(image.length).map(() => deviation * gaussian(random)))
      async function denoisedWith(sign: number): Promise<DeviceArray> {
        using noisy = device.map((x) => x.image.plus(x.noise.times(x.sign)), { image, noise, sign })
        return await finished(denoiser.apply(noisy, { isFinal: false }))
      }
      using first = await denoisedWith(1)
      using second = await denoisedWith(-1)
      device.update(image, (x) => select(x.image, max(x.first.plus(x.second).over(2), 0), 0), { image, first, second })
    }
    const steps = weightedLeastSquares(problem, start.image, {
      subsets,
      iterations,
      afterPass: strength > 0 ? afterPass : undefined,
    })
    return [attenuationImage(yield* during(PREPARATION, 1, steps))]
  },
})
