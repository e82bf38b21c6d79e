import { blurred } from '../../costs/operators/blur'
import type { EmissionProblem } from '../../costs/pet/problem'
import { RelativeDifference } from '../../costs/pet/relative-difference'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { bsremSteps } from '../../solvers/pet/bsrem'
import { osemSteps, totalSensitivity, uniformStart, subsetsForEm } from '../../solvers/pet/osem'
import { automaticIterationsSetting, strengthSetting } from '../shared/common'
import { defineEmissionMethod } from './method'
import { petSubsetsSetting } from './osem'

const START_UPDATES = 12
const UPDATES = 144
const MAX_ITERATIONS = 48

/** Beta over the noise of the likelihood's gradient. It leaves a uniform body about as noisy as OSEM's defaults do. */
const WEIGHT = 3

/**
 * The object's typical value, and the noise of a voxel's gradient: its sensitivity over the root of the counts on its
 * lines. The prior's gradient has no unit, so a beta in proportion to this noise suits any counts, unit and voxel.
 */
async function scalesOf({ device, grid, totalCounts }: EmissionProblem, image: DeviceArray, sensitivity: DeviceArray) {
  const [activity, trues, moment] = await device.reduce(
    'sum',
    (x) => [x.image, x.image.times(x.sensitivity), x.image.times(x.sensitivity).times(x.image)],
    { image, sensitivity },
  )
  if (!(moment > 0)) return { level: 0, noise: 0 }
  const level = moment / trues
  const linesInView = Math.max(Math.sqrt((activity / level) * grid.size[2]), 1)
  return { level, noise: trues / activity / Math.sqrt(totalCounts / linesInView) }
}

export const bsrem = defineEmissionMethod({
  name: 'bsrem',
  title: 'Penalised PET',
  summary:
    'Runs towards convergence with the relative difference prior, which holds noise back and keeps edges sharper than a post-filter does.',
  byEvents: true,
  settings: {
    iterations: { ...automaticIterationsSetting, automatic: `for ${UPDATES} updates, and at most ${MAX_ITERATIONS}` },
    strength: strengthSetting,
    edges: {
      type: 'number',
      label: 'Edge keeping',
      help: 'The prior’s γ. Higher keeps steps in activity sharper, and 0 smooths them like noise.',
      min: 0,
      max: 20,
      default: 2,
      advanced: true,
    },
    subsets: petSubsetsSetting,
  },

  async *run(problem, settings) {
    const { device, grid } = problem
    using subsets = await subsetsForEm(problem, settings.subsets)
    const { iterations = Math.min(Math.ceil(UPDATES / subsets.length), MAX_ITERATIONS) } = settings
    problem.chose({ iterations, subsets: subsets.length })
    using sensitivity = totalSensitivity(device, subsets)
    const passes = Math.ceil(START_UPDATES / subsets.length)
    const share = passes / (passes + iterations)
    using start = await uniformStart(problem, sensitivity)
    yield* during(0, share, osemSteps(device, subsets, start, passes, false))
    const image = blurred(device, grid, start, 2 * grid.voxel[0])
    const { level, noise } = await scalesOf(problem, image, sensitivity)
    const plan = {
      subsets,
      sensitivity,
      iterations,
      prior: new RelativeDifference(grid),
      edge: settings.edges,
      minValue: 1e-5 * level,
    }
    return yield* during(share, 1, bsremSteps(device, image, { ...plan, beta: WEIGHT * settings.strength * noise }))
  },
})
