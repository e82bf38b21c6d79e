import { uploadViews } from '../device/layout'
import { ratioOrZero } from '../formula/value'
import { orderedSubsets } from '../solvers/subsets'
import { weightedLeastSquares } from '../solvers/weighted-least-squares'
import { attenuationImage, iterationsSetting } from './common'
import { defineMethod } from './method'
import { GENERAL_OPTIMIZERS, optimizerSetting } from './optimizer-settings'

/** Conjugate gradients on ‖Ax - data‖² / 2, from an empty image. */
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
    const image = device.zeros(projector.volumeShape)
    using residual = await uploadViews(device, scan.geometry, views, (view) => channel.lineIntegrals(view))
    if (optimizer) {
      using weights = device.filled(residual.shape, 1)
      const subsets = [{ projector, views, data: residual, weights }]
      return [
        attenuationImage(
          yield* weightedLeastSquares(problem, image, { subsets, optimizer, iterations, unbounded: true }),
        ),
      ]
    }
    using direction = device.zeros(image.shape)
    let previous = device.sums()
    for (let done = 1; done <= iterations; done++) {
      using descent = projector.back(residual)
      using before = previous
      const slope = (previous = device.addUp(device.sums(), (x) => [x.descent.squared()], { descent }))
      device.update(direction, (x) => x.descent.plus(x.direction.times(ratioOrZero(x.slope[0], x.before[0]))), {
        descent,
        direction,
        slope,
        before,
      })
      using change = projector.forward(direction)
      // The exact line minimum. It equals the textbook step, but cannot raise the cost once rounding has set in.
      using line = device.addUp(device.sums(2), (x) => [x.change.times(x.residual), x.change.squared()], {
        change,
        residual,
      })
      device.update(image, (x) => x.image.plus(x.direction.times(ratioOrZero(x.line[0], x.line[1]))), {
        image,
        direction,
        line,
      })
      using cost = device.sums()
      device.updateMany(
        [residual],
        (x) => {
          const left = x.residual.minus(x.change.times(ratioOrZero(x.line[0], x.line[1])))
          return [left, left.squared().over(2)]
        },
        { residual, change, line },
        cost,
      )
      if (yield { done, total: iterations, cost: await cost.total(), image }) break
    }
    previous[Symbol.dispose]()
    return [attenuationImage(image)]
  },
})
