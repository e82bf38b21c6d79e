import { gram, inverse } from '../../base/numerics/matrix'
import type { Values } from '../../base/settings'
import type { Basis } from '../../costs/basis'
import { balancedPenalty, sampleSize, typicalWeight } from '../../costs/default-penalty'
import { orderedSubsets } from '../../costs/subsets'
import type { Problem } from '../../data/problem'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { exp, total } from '../../device/formula/value'
import { uploadViews } from '../../device/layout'
import type { Beam } from '../../physics/beam'
import { effectiveEnergy } from '../../physics/beam-spectrum'
import { fista } from '../../solvers/fista'
import { iterationsSetting, strengthSetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { needsSpectra } from '../shared/spectrum-needs'
import { atCommonViews } from './common-views'
import { deriveMaps } from './derived-maps'
import {
  binShares,
  metricRoot,
  PRECONDITIONERS,
  projectedStep,
  type LinearData,
  type MaterialPenalty,
} from './linear-model'
import { makeNonnegative } from './nonnegative'
import { openCounts, pathSinograms } from './path-sinograms'
import { plannedSeparation } from './plan-separation'
import { effectiveAttenuation } from './separation'
import { MATERIAL_SETTINGS } from './settings'
import { calmByOwnNoise } from './spectral-noise'
import { startImages, type StartImages } from './start-images'

const SETTINGS = {
  ...MATERIAL_SETTINGS,
  strength: strengthSetting,
  iterations: iterationsSetting(30),
  smooth: {
    type: 'choice',
    label: 'Smoothed materials',
    help: 'The lesser ones, such as iodine; or, as in the paper, the main one, whose blurred edges then show in the others.',
    choices: ['lesser', 'main'],
    default: 'lesser',
    advanced: true,
  },
  hardening: {
    type: 'choice',
    label: 'Hardening within a bin',
    help: 'Corrected ray by ray; or ignored, as in the paper, which takes each bin at its mean energy.',
    choices: ['corrected', 'ignored'],
    default: 'corrected',
    advanced: true,
  },
  preconditioner: {
    type: 'choice',
    label: 'Preconditioner',
    help: 'It changes how fast materials separate, and not the final maps.',
    choices: PRECONDITIONERS,
    default: 'kronecker',
    advanced: true,
  },
  start: {
    type: 'choice',
    label: 'Start',
    help: 'A direct decomposition, or empty maps, which need some 300 iterations.',
    choices: ['direct', 'empty'],
    default: 'direct',
    advanced: true,
  },
} as const

/** The ℓ1 term takes this many standard deviations of the noise from a feature that is SPARSE_SIZE samples across. */
const SHRINKAGE = 0.1
const SPARSE_SIZE = 10

async function linearData(
  problem: Problem,
  beams: readonly Beam[],
  basis: Basis,
  corrected: boolean,
): Promise<LinearData> {
  const { device, scan } = problem
  const channels = atCommonViews(scan)
  const [{ projector, views }] = orderedSubsets(problem, channels[0].angles, 1)
  const readings = corrected
    ? effectiveAttenuation(beams, basis)
    : beams.map((beam) => basis.map(({ mu }) => mu(effectiveEnergy(beam))))
  const sinograms = corrected ? pathSinograms(problem, beams, basis, readings) : channels
  const data: DeviceArray[] = []
  const weights: DeviceArray[] = []
  for (const [k, open] of openCounts(scan).entries()) {
    data.push(await uploadViews(device, scan.geometry, views, (view) => sinograms[k].lineIntegrals(view)))
    const measured = await uploadViews(device, scan.geometry, views, (view) => channels[k].lineIntegrals(view))
    weights.push(device.update(measured, (x) => exp(x.measured.negated()).times(x.open), { measured, open }))
  }
  return { projector, readings, data, weights }
}

/** Each material is penalised against what the data say of it alone, with the others unknown. */
async function penaltiesFor(
  problem: Problem,
  linear: LinearData,
  shares: number[],
  start: StartImages,
  settings: Values<typeof SETTINGS>,
) {
  const { device } = problem
  const { strength } = settings
  using counts = device.map((x) => total(x.weights), { weights: linear.weights })
  using backWeights = linear.projector.back(counts)
  const typical = await typicalWeight(problem, start.quiet, start.level, backWeights)
  const variances = inverse(gram(metricRoot('kronecker', linear.readings, shares)))
  return variances.map((row, m): MaterialPenalty => {
    const [weight, noise] = [typical / row[m], start.noise * Math.sqrt(row[m])]
    const choice = { potential: 'quadratic', strength, noise, level: start.level / linear.readings[0][m] } as const
    return {
      smoothing: (m === 0) === (settings.smooth === 'main') ? balancedPenalty(problem, weight, choice) : undefined,
      sparsity: m === 0 ? 0 : (strength * SHRINKAGE * noise * weight * 2 * SPARSE_SIZE * sampleSize(problem)) / Math.PI,
    }
  })
}

/** Hu, Andersen and Nagy's linearised spectral reconstruction, by preconditioned FISTA. */
export const spectralLinearized = defineMethod({
  name: 'spectral-linearized',
  title: 'Material maps, never negative',
  summary:
    'Reconstructs all material maps at once from any number of energy bins, trusting each ray by its counts. It suits photon-counting scans with a contrast agent or two.',
  iterative: true,
  polychromatic: true,
  spectral: true,
  settings: SETTINGS,
  refusal: needsSpectra,

  async *run(problem, settings) {
    const { device } = problem
    const { iterations } = settings
    const { beams, basis, plans } = plannedSeparation(problem, settings)

    const preparation = 10 / (iterations + 10)
    const start = yield* during(0, preparation / 8, startImages(problem, beams, basis))
    const { images, split } = start
    const linear = await linearData(problem, beams, basis, settings.hardening === 'corrected')
    const shares = await binShares(device, linear.weights)
    const root = metricRoot(settings.preconditioner, linear.readings, shares)
    if (settings.start === 'empty') device.updateMany(images, () => images.map(() => 0), {})
    else await calmByOwnNoise(device, images, split, settings.strength)
    makeNonnegative(device, images, metricRoot('kronecker', linear.readings, shares))

    const step = await projectedStep(device, linear, await penaltiesFor(problem, linear, shares, start, settings), root)
    yield* during(preparation, 1, fista(device, images, { step, iterations }))
    return deriveMaps(device, images, plans)
  },
})
