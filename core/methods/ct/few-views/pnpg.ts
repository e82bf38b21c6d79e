import { clamp, sum } from '../../../base/numbers'
import { nonNegativeWithin, zeroOutside } from '../../../costs/composite'
import { DualProx } from '../../../costs/dual-prox'
import { regridded } from '../../../costs/operators/regrid'
import type { WeightedSubset } from '../../../costs/weighted-data'
import { during, unwatched } from '../../../data/progress'
import { volumeShape } from '../../../device/device'
import type { Grid } from '../../../geometry/grid'
import { pnpg } from '../../../solvers/pnpg'
import { weightAtStrength } from '../../../solvers/weight-bound'
import { attenuationImage, automaticIterationsSetting, strengthSetting } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { blankImageWarning, sparsifierFor, pnpgVariant, PNPG_SETTINGS } from '../../shared/pnpg-settings'
import { coarseRays, coarserGrids } from './coarse-grids'
import { transmissionCost } from './transmission-cost'
import { weighedScan } from './weighed-scan'

/** The dual variable stays warm, so its steps add up over the iterations. */
const INNER_STEPS = { variation: 20, wavelet: 8 }
const MAX_COARSE_ITERATIONS = 300
const PREPARATION = 0.08

/** Gu and Dogandžić's projected Nesterov proximal gradient method, on a transmission scan. */
export const pnpgMethod = defineMethod({
  name: 'pnpg',
  title: 'Few views or a short arc',
  summary:
    'Finds the simplest image that fits the data, by total variation or wavelets. It removes the streaks of missing views, and flattens faint texture.',
  iterative: true,
  settings: {
    iterations: automaticIterationsSetting,
    ...PNPG_SETTINGS,
    likelihood: {
      type: 'choice',
      label: 'Noise model',
      help: 'Poisson fits the counts. Gaussian fits the line integrals, by weighted least squares.',
      choices: ['poisson', 'gaussian'],
      automatic: 'poisson where the scan holds counts',
      advanced: true,
    },
    nonNegative: {
      type: 'boolean',
      label: 'No negative values',
      help: 'Attenuation cannot be negative, and saying so fills in much of what the missing views leave open.',
      default: true,
      advanced: true,
    },
  },

  async *run(problem, settings) {
    const { device, scan, grid, radius } = problem
    const [channel] = scan.channels
    const { penalty, strength, likelihood = channel.counts ? 'poisson' : 'gaussian' } = settings
    const { iterations = clamp(Math.round(4000 / channel.angles.length), 30, 100) } = settings
    problem.chose({ iterations, likelihood })
    const kind = penalty === 'wavelet' ? 'wavelet' : 'variation'
    const { rays, start, usualWeights } = yield* during(0, PREPARATION / 2, weighedScan(problem))

    function posedOn(stage: Grid, stageRays: WeightedSubset) {
      const constraint = (settings.nonNegative ? nonNegativeWithin : zeroOutside)(stage, radius)
      return {
        cost: transmissionCost(device, stageRays, likelihood),
        sparsifier: sparsifierFor(device, stage, settings, constraint),
        shape: volumeShape(stage),
      }
    }
    const slider = { strength, maxStrength: strengthSetting.max, usual: usualWeights[kind] }
    const { weight, flat, bound } = yield* during(
      PREPARATION / 2,
      PREPARATION,
      weightAtStrength(device, posedOn(grid, rays), slider),
    )
    if (flat) {
      problem.warn(blankImageWarning(bound!, slider.usual))
      return [attenuationImage(flat)]
    }

    // What the missing views leave open is filled in slowly, and far more cheaply on coarse grids.
    const stages = [...coarserGrids(problem), grid].map((stage, index) => {
      const coarseness = stage.voxel[0] / grid.voxel[0]
      const factor = index === 0 && stage !== grid ? 10 : coarseness ** 1.5
      const count = Math.max(Math.min(Math.round(iterations * factor), MAX_COARSE_ITERATIONS), iterations)
      return { stage, coarseness, count, work: count / coarseness ** 2 }
    })
    const shareAfter = (done: number) =>
      PREPARATION +
      ((1 - PREPARATION) * sum(stages.slice(0, done).map(({ work }) => work))) / sum(stages.map(({ work }) => work))
    let image = start
    let imageGrid = grid
    for (const [index, { stage, coarseness, count }] of stages.entries()) {
      using coarse = stage === grid ? undefined : await coarseRays(problem, rays, stage)
      const { cost, sparsifier } = posedOn(stage, coarse ?? rays)
      using prox = new DualProx(device, sparsifier, weight * coarseness, INNER_STEPS[kind])
      const options = { cost, prox, iterations: count, ...pnpgVariant(settings) }
      const steps = pnpg(device, await regridded(device, image, imageGrid, stage), options)
      image = yield* during(shareAfter(index), shareAfter(index + 1), coarse ? unwatched(steps) : steps)
      imageGrid = stage
    }
    return [attenuationImage(image)]
  },
})
