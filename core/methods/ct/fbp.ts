import type { Values } from '../../base/settings'
import type { Problem, Steps } from '../../data/problem'
import { DeviceArray } from '../../device/array'
import { coverageOf, HALF_TURN } from '../../geometry/coverage'
import { neededArc } from '../../geometry/field-of-view'
import { filteredBackProjection, naturalCutoff } from '../../solvers/analytic/filtered-back-projection'
import { WINDOWS, type WindowName } from '../../solvers/analytic/ramp'
import { attenuationImage } from '../shared/common'
import { defineMethod } from '../shared/method'

export const FBP_SETTINGS = {
  window: {
    type: 'choice',
    label: 'Filter',
    help: 'From the sharpest and noisiest (ramp) to the smoothest (hann).',
    choices: Object.keys(WINDOWS) as WindowName[],
    default: 'shepp-logan',
  },
  cutoff: {
    type: 'number',
    label: 'Cut-off',
    help: 'The finest detail kept, as a share of the finest that the detector samples.',
    min: 0.01,
    max: 1,
    automatic: 'the finest that the voxels hold',
    advanced: true,
  },
} as const

export async function* fbpImage(problem: Problem, settings: Values<typeof FBP_SETTINGS>): Steps<DeviceArray> {
  const { window, cutoff = naturalCutoff(problem.scan.geometry, problem.grid) } = settings
  const { geometry, channels } = problem.scan
  const { arc } = coverageOf(channels[0].angles)
  const needed = neededArc(geometry, channels[0].angles)
  if (arc >= HALF_TURN && arc < needed - 1 && needed < 360) {
    problem.warn(
      `The scan covers ${arc.toFixed(0)}°, and this fan needs ${needed.toFixed(0)}°. Expect shading away from the centre.`,
    )
  }
  problem.chose({ cutoff })
  return yield* filteredBackProjection(problem, channels[0], { window, cutoff })
}

export const fbp = defineMethod({
  name: 'fbp',
  title: 'Standard',
  summary: 'Filtered back projection (FDK for a cone beam). The quickest, and right for most complete scans.',
  iterative: false,
  settings: FBP_SETTINGS,

  async *run(problem, settings) {
    return [attenuationImage(yield* fbpImage(problem, settings))]
  },
})
