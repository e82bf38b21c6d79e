import type { ProximalMap } from '../../costs/composite'
import { TotalVariationProx } from '../../costs/total-variation-prox'
import { WaveletProx } from '../../costs/wavelet-prox'
import { iterationsSetting, strengthSetting } from '../../methods/common'
import { during } from '../../methods/progress'
import type { Values } from '../../methods/settings'
import { LpProx, ROOT_FINDERS } from '../costs/lp-prox'
import { PartitionProx } from '../costs/partition-prox'
import type { EmissionProblem } from '../problem'
import { spiral as solve } from '../solvers/spiral'
import { defineEmissionMethod } from './method'
import { waveletSetting, WEIGHTS } from './penalties'
import { settle, START_SHARE, warmStart, type WarmStart } from './warm-start'

const ACCURACIES = { loose: { mostSteps: 10, gap: 1e-4 }, tight: { mostSteps: 100, gap: 1e-8 } }

const MEMORIES = { recent: 10, strict: 0, none: undefined }

const SETTINGS = {
  iterations: iterationsSetting(30),
  strength: strengthSetting,
  penalty: {
    type: 'choice',
    label: 'Penalty',
    help: 'tv keeps organs flat and their edges sharp. wavelet and the partitions keep detail at several sizes. l1 and lp are for point sources on an empty background, and erase weak uptake.',
    choices: ['tv', 'wavelet', 'partition', 'partition-averaged', 'l1', 'lp'],
    default: 'tv',
  },
  wavelet: waveletSetting,
  p: {
    type: 'number',
    label: 'Exponent',
    help: 'For the lp penalty. 0 counts the active voxels, and 1 is l1.',
    min: 0,
    max: 1,
    default: 0.05,
    advanced: true,
  },
  l1Start: {
    type: 'boolean',
    label: 'Start lp from l1',
    help: 'Runs the l1 penalty first, for as many iterations.',
    default: true,
    advanced: true,
  },
  rootFinder: {
    type: 'choice',
    label: 'Root finder',
    help: 'How the lp penalty solves for each voxel. All give the same image.',
    choices: Object.keys(ROOT_FINDERS) as (keyof typeof ROOT_FINDERS)[],
    default: 'newton',
    advanced: true,
  },
  descent: {
    type: 'choice',
    label: 'Descent',
    help: 'A step must end below the worst of the recent costs, or strictly below the last. none takes every step, as partition-averaged always does.',
    choices: ['recent', 'strict', 'none'],
    default: 'recent',
    advanced: true,
  },
  accuracy: {
    type: 'choice',
    label: 'Inner accuracy',
    help: 'How closely the tv and wavelet penalties are solved in each iteration. tight is slower, and looks the same.',
    choices: ['loose', 'tight'],
    default: 'loose',
    advanced: true,
  },
} as const

type Chosen = Values<typeof SETTINGS>

function proximalMap({ device, grid }: EmissionProblem, start: WarmStart, settings: Chosen): ProximalMap {
  const { penalty, strength, wavelet } = settings
  const { mostSteps } = ACCURACIES[settings.accuracy]
  const unit = strength * start.slopeNoise
  if (penalty === 'wavelet')
    return new WaveletProx(device, grid, { weight: WEIGHTS.wavelet * unit, wavelet, mostSteps })
  if (penalty === 'tv') {
    return new TotalVariationProx(device, grid, {
      weight: WEIGHTS['anisotropic-tv'] * unit,
      isotropic: false,
      mostSteps,
    })
  }
  if (penalty === 'l1' || penalty === 'lp') {
    const p = penalty === 'l1' ? 1 : settings.p
    // A voxel as large as its own noise then costs the same for every p and in any unit.
    const weight = strength * WEIGHTS.l1 ** p * WEIGHTS.lp ** (1 - p) * start.slopeNoise ** p
    return new LpProx(device, { weight, p, finder: ROOT_FINDERS[settings.rootFinder] })
  }
  const shifted = penalty === 'partition-averaged'
  const weight = strength * WEIGHTS[penalty]
  return new PartitionProx(device, grid, { weight, shifted, support: start.cost.data.sensitivity })
}

/** Harmany, Marcia and Willett's SPIRAL-TAP, with Adhikari and Marcia's ℓp penalty. */
export const spiral = defineEmissionMethod({
  name: 'spiral',
  title: 'Sparse or piecewise flat uptake',
  summary:
    'The true counting statistics with a choice of penalties, from total variation for organs to ℓp for a few point sources.',
  settings: SETTINGS,

  async *run(problem, settings) {
    const { penalty, iterations } = settings
    const start = yield* warmStart(problem)
    await settle(problem, start, proximalMap(problem, start, { ...settings, accuracy: 'tight' }))
    const stage = (image: WarmStart['image'], penalty: Chosen['penalty']) =>
      solve(problem.device, image, {
        cost: start.cost,
        prox: proximalMap(problem, start, { ...settings, penalty }),
        innerStop: { gap: ACCURACIES[settings.accuracy].gap },
        memory: penalty === 'partition-averaged' ? undefined : MEMORIES[settings.descent],
        iterations,
        stalled: () => problem.warn('The run ended early, because no further step lowered the cost.'),
      })
    const isStaged = penalty === 'lp' && settings.l1Start
    const middle = isStaged ? (1 + START_SHARE) / 2 : START_SHARE
    const image = isStaged
      ? yield* during(START_SHARE, middle, stage(start.image, 'l1'), { keepCost: false })
      : start.image
    return start.cost.masked(yield* during(middle, 1, stage(image, penalty)))
  },
})
