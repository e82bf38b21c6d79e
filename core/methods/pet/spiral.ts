import type { Values } from '../../base/settings'
import type { ProximalMap } from '../../costs/composite'
import { LpProx, ROOT_FINDERS } from '../../costs/pet/lp-prox'
import { PartitionProx } from '../../costs/pet/partition-prox'
import type { EmissionProblem } from '../../costs/pet/problem'
import { TotalVariationProx } from '../../costs/total-variation-prox'
import { WaveletProx } from '../../costs/wavelet-prox'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { spiral as solve } from '../../solvers/pet/spiral'
import { WEIGHTS } from './default-weights'
import { defineEmissionMethod } from './method'
import { SPIRAL_SETTINGS } from './spiral-settings'
import { settle, START_SHARE, warmStart, type WarmStart } from './warm-start'

const ACCURACIES = { loose: { maxSteps: 10, gap: 1e-4 }, tight: { maxSteps: 100, gap: 1e-8 } }

const MEMORIES = { recent: 10, strict: 0, none: undefined }

type Chosen = Values<typeof SPIRAL_SETTINGS>

function proximalMap(
  { device, grid }: EmissionProblem,
  start: WarmStart,
  settings: Chosen,
): ProximalMap & Partial<Disposable> {
  const { penalty, strength } = settings
  const { maxSteps } = ACCURACIES[settings.accuracy]
  const unit = strength * start.slopeNoise
  if (penalty === 'wavelet')
    return new WaveletProx(device, grid, { ...settings, weight: WEIGHTS.wavelet * unit, maxSteps })
  if (penalty === 'tv') {
    return new TotalVariationProx(device, grid, {
      weight: WEIGHTS['anisotropic-tv'] * unit,
      isotropic: false,
      maxSteps,
    })
  }
  if (penalty === 'l1' || penalty === 'lp') {
    const p = penalty === 'l1' ? 1 : settings.p
    // A voxel as large as its own noise then costs the same for every p and in any unit.
    const weight = strength * WEIGHTS.l1 ** p * WEIGHTS.lp ** (1 - p) * start.slopeNoise ** p
    return new LpProx(device, { weight, p, finder: ROOT_FINDERS[settings.rootFinder] })
  }
  const shifted = penalty === 'partition-averaged'
  const cellsOfASplit = 2 ** grid.size.filter((count) => count > 1).length - 1
  const weight = (strength * WEIGHTS[penalty]) / Math.max(cellsOfASplit, 1)
  return new PartitionProx(device, grid, { weight, shifted, support: start.cost.data.sensitivity })
}

/** Harmany, Marcia and Willett's SPIRAL-TAP, with Adhikari and Marcia's ℓp penalty. */
export const spiral = defineEmissionMethod({
  name: 'spiral',
  title: 'Sparse or piecewise flat uptake',
  summary:
    'The true counting statistics with a choice of penalties, from total variation for organs to ℓp for a few point sources.',
  settings: SPIRAL_SETTINGS,

  async *run(problem, settings) {
    const { penalty, iterations, accuracy, descent, stopOn } = settings
    const start = yield* warmStart(problem)
    const isStaged = penalty === 'lp' && settings.l1Start
    const first = isStaged ? 'l1' : penalty
    const smoother = proximalMap(problem, start, { ...settings, penalty: first, accuracy: 'tight' })
    await settle(problem, start, smoother)
    smoother[Symbol.dispose]?.()

    const stage = (image: DeviceArray, penalty: Chosen['penalty']) =>
      solve(problem.device, image, {
        cost: start.cost,
        prox: proximalMap(problem, start, { ...settings, penalty }),
        innerStop: { gap: ACCURACIES[accuracy].gap },
        // An average of partitions is no partition, so it has no cost that a step could be held to.
        memory: penalty === 'partition-averaged' ? undefined : MEMORIES[descent],
        iterations,
        stopOn,
        stalled: () => problem.warn('The run ended early, because no further step lowered the cost.'),
      })
    const middle = isStaged ? (1 + START_SHARE) / 2 : START_SHARE
    const image = isStaged
      ? yield* during(START_SHARE, middle, stage(start.image, first), { keepCost: false })
      : start.image
    return start.cost.masked(yield* during(middle, 1, stage(image, penalty)))
  },
})
