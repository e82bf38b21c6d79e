import { iterationsSetting } from '../../methods/common'
import { during } from '../../methods/progress'
import { rounded } from '../../numbers'
import { largestShift, projectionAdmm } from '../solvers/projection-admm'
import { defineEmissionMethod } from './method'
import { START_SHARE, warmStart } from './warm-start'

/** ρ at the start, against the Poisson cost's curvature of 1 / counts. In the EM variant it only damps the step. */
const PENALTIES = { em: 0.01, sps: 0.1 }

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

  async *run(problem, { iterations, variant, adaptive, rho }) {
    const { device, totalCounts, totalBackground } = problem
    const { image, cost, rowSums } = yield* warmStart(problem, 24)
    const [bins, rows] = await device.reduce('sum', (x) => [x.rowSums.above(0), x.rowSums], { rowSums })
    const penalty = rho ?? rounded((PENALTIES[variant] * Math.max(bins, 1)) / Math.max(totalCounts, 1))
    problem.chose({ rho: penalty })

    const shift = variant === 'em' ? await largestShift(device, cost, rowSums) : undefined
    if (totalBackground === 0) {
      problem.warn(
        'This scan has no randoms or scatter estimate, so projection-nonneg cannot remove their bias. Add one.',
      )
    } else if (shift !== undefined && shift * rows < 0.01 * totalBackground) {
      problem.warn(
        'The randoms estimate is nearly zero in some bins, which leaves voxels no room to go negative. Use a smoothed estimate.',
      )
    }
    const options = { cost, rowSums, shift, penalty, adaptive, iterations }
    return yield* during(START_SHARE, 1, projectionAdmm(device, image, options))
  },
})
