import type { Values } from '../../../base/settings'
import { balancedPenalty, defaultPenalty } from '../../../costs/default-penalty'
import type { ImageStatistics } from '../../../costs/image-statistics'
import type { Penalty } from '../../../costs/roughness'
import { orderedSubsets, backProjectSample } from '../../../costs/subsets'
import { weightedSubsets, type WeightedSubset } from '../../../costs/weighted-data'
import type { Problem } from '../../../data/problem'
import { during } from '../../../data/progress'
import type { DeviceArray } from '../../../device/array'
import { startImage } from '../../../solvers/start-image'
import { weightedLeastSquares } from '../../../solvers/weighted-least-squares'
import {
  attenuationImage,
  automaticIterationsSetting,
  noiseSetting,
  strengthSetting,
  subsetsSetting,
  softenEdgesSetting,
  softened,
} from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { optimizerSetting, planOptimizer } from '../../shared/optimizer-settings'
import { DESIGNS } from './designs'
import { checkSquareVoxels, plainWeightFor, uniformWeightFor } from './requested-width'
import { resolutionMap } from './resolution-map'
import { uniformPenalty } from './uniform-penalty'

const SETTINGS = {
  iterations: automaticIterationsSetting,
  strength: strengthSetting,
  fwhm: {
    type: 'number',
    label: 'Resolution',
    help: 'How wide a thin wire should look, at half its height. It takes the place of the smoothing setting, and adds a map of the resolution.',
    unit: 'mm',
    min: 1e-6,
    max: 1000,
    automatic: 'whatever the smoothing gives',
  },
  penalty: {
    type: 'choice',
    label: 'Penalty',
    help: 'Huber keeps edges sharp. Quadratic smooths edges and noise alike. Uniform resolution does too, by the same amount everywhere and in every direction.',
    choices: ['huber', 'quadratic', 'uniform-resolution'],
    automatic: 'huber, or uniform-resolution where a resolution is asked for',
    advanced: true,
  },
  design: {
    type: 'choice',
    label: 'Uniform design',
    help: 'How the uniform-resolution penalty is fitted: by a closed formula (aima), or to the exact frequency responses (fiin).',
    choices: ['aima', 'fiin'],
    default: 'aima',
    advanced: true,
  },
  softenEdges: softenEdgesSetting,
  noise: noiseSetting,
  optimizer: optimizerSetting,
  subsets: subsetsSetting,
} as const

type Settings = Values<typeof SETTINGS>

async function penaltyFor(
  problem: Problem,
  subsets: readonly WeightedSubset[],
  { image, ...statistics }: ImageStatistics & { image: DeviceArray },
  { penalty: kind = 'huber', design, fwhm, strength }: Settings,
): Promise<Penalty> {
  const choice = { ...statistics, strength }
  if (kind === 'uniform-resolution') {
    const fit = DESIGNS[design]()
    const beta = fwhm
      ? await uniformWeightFor(problem, subsets, fit, fwhm)
      : balancedPenalty(problem, 1, { ...choice, potential: 'quadratic' }).beta
    return { ...uniformPenalty(problem, subsets, fit), beta }
  }
  using backWeights = backProjectSample(problem, subsets, ({ weights }) => problem.device.copy(weights))
  const usual = await defaultPenalty(problem, image, backWeights, { ...choice, potential: kind })
  return fwhm ? { ...usual, beta: await plainWeightFor(problem, subsets, usual.roughness.pairs, fwhm) } : usual
}

function warnOfLimits({ warn }: Problem, { penalty, fwhm, strength }: Settings): void {
  if (!fwhm) return
  if (strength !== 1) warn('The resolution that was asked for sets the smoothing, so "strength" was not used.')
  if (penalty !== 'uniform-resolution')
    warn('With this penalty the resolution is met only at the centre. Its map shows how it varies.')
  if (penalty === 'huber') warn('Huber’s penalty keeps strong edges sharper than the map of resolution says.')
}

/** Elbakri and Fessler's monoenergetic penalised weighted least squares, with Shi and Fessler's penalty as a choice. */
export const pwls = defineMethod({
  name: 'pwls',
  title: 'Reduce noise',
  summary:
    'Penalised weighted least squares. It trusts each ray by its counts, and smooths noise while it keeps edges, or to a resolution that you set.',
  iterative: true,
  settings: SETTINGS,

  async *run(problem, given) {
    const [channel] = problem.scan.channels
    const settings = { ...given, penalty: given.penalty ?? (given.fwhm ? 'uniform-resolution' : 'huber') }
    // The analysis describes the minimiser with no constraint, which ordered subsets would only circle.
    const isPredicted = settings.fwhm !== undefined || settings.penalty === 'uniform-resolution'
    if (isPredicted) checkSquareVoxels(problem)
    // The start is sharp, and an iteration spreads the blur only so far.
    const effort = Math.max((settings.fwhm ?? 0) / (4 * problem.grid.voxel[0]), 1)
    const { subsets: count, ...plan } = planOptimizer(problem, settings, {
      effort,
      mustSettle: isPredicted,
      accelerates: !isPredicted,
    })
    const preparation = (isPredicted ? 6 : 2) / (plan.iterations + (isPredicted ? 6 : 2))
    const start = yield* during(0, preparation / 3, startImage(problem, channel))
    const { noise = start.noise } = settings
    problem.chose({ noise, penalty: settings.penalty })

    const subsets = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, count))
    const penalty = await penaltyFor(problem, subsets, { ...start, noise }, settings)
    warnOfLimits(problem, settings)
    const widths =
      isPredicted && (yield* during(preparation / 3, preparation, resolutionMap(problem, subsets, penalty)))
    const steps = weightedLeastSquares(problem, start.image, { ...plan, subsets, penalty, unbounded: isPredicted })
    const fitted = yield* during(preparation, 1, steps)
    const image = attenuationImage(isPredicted ? fitted : softened(problem, settings, fitted, start.level))
    return widths ? [image, { name: 'resolution', quantity: { kind: 'resolution' }, values: widths }] : [image]
  },
})
