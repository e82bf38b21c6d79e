import { rounded } from '../../base/numbers'
import { during } from '../../data/progress'
import { largestShift } from '../../solvers/pet/largest-shift'
import { projectionAdmm } from '../../solvers/pet/projection-admm'
import { iterationsSetting } from '../shared/common'
import { defineEmissionMethod } from './method'
import { START_SHARE, warmStart } from './warm-start'

/** ρ at the start, against the Poisson cost's curvature of 1 / counts. In the EM variant it only damps the step. */
const PENALTIES = { em: 0.01, sps: 0.1 }

const REFINEMENTS = { local: 3, uniform: 0 }

/** Lim, Dewaraja and Fessler's reconstruction with non-negativity on the projections. */
export const projectionNonneg = defineEmissionMethod({
  name: 'projection-nonneg',
  title: 'Y-90 and very low counts',
  summary:
    'For scans that are mostly randoms. Voxels may go negative, so cold regions gain no false activity and regional means hold.',
  unpenalised: true,
  settings: {
    iterations: iterationsSetting(10),
    variant: {
      type: 'choice',
      label: 'Variant',
      help: 'em gives the better total activity. sps gives colder cold spots, but reads the total too low.',
      choices: ['em', 'sps'],
      default: 'em',
      advanced: true,
    },
    floor: {
      type: 'choice',
      label: 'Floor',
      help: 'How far below zero the em variant lets voxels go. local goes deeper inside the body, and leaves less bias than uniform.',
      choices: ['local', 'uniform'],
      default: 'local',
      advanced: true,
    },
    rho: {
      type: 'number',
      label: 'Constraint weight',
      help: 'How hard predicted counts are pulled back above zero at the start: ADMM’s ρ.',
      unit: '1/count',
      min: 1e-12,
      max: 1e12,
      automatic: 'from the mean counts in a bin',
      advanced: true,
    },
    adaptive: {
      type: 'boolean',
      label: 'Adapt the constraint weight',
      help: 'Lets the weight follow the data, within a factor of 10.',
      default: true,
      advanced: true,
    },
  },

  async *run(problem, { iterations, variant, floor, adaptive, rho }) {
    const { device, totalBackground } = problem
    const { image, cost, meanCounts } = yield* warmStart(problem, 24)
    const penalty = rho ?? rounded(PENALTIES[variant] / meanCounts)
    problem.chose({ rho: penalty })

    using shift = variant === 'em' ? await largestShift(device, cost, REFINEMENTS[floor]) : undefined
    if (totalBackground === 0) {
      problem.warn('This scan has no randoms or scatter estimate, so this method cannot remove their bias. Add one.')
    } else if (shift && (await device.dot(shift, cost.data.sensitivity)) < 0.01 * totalBackground) {
      problem.warn(
        'The randoms estimate is nearly zero in some bins, which leaves voxels no room to go negative. Use a smoothed estimate.',
      )
    }
    const options = { cost, shift, penalty, adaptive, iterations }
    return yield* during(START_SHARE, 1, projectionAdmm(device, image, options))
  },
})
