import { rounded } from '../../base/numbers'
import type { Values } from '../../base/settings'
import type { Problem, Steps } from '../../data/problem'
import { DeviceArray } from '../../device/array'
import { coverageOf, HALF_TURN } from '../../geometry/coverage'
import { neededArc } from '../../geometry/field-of-view'
import { pixelAtAxis } from '../../geometry/geometry'
import { finestOf, kernelGain, KERNELS, resolutionOf, type KernelName } from '../../solvers/analytic/kernels'
import { filteredBackProjection, naturalCutoff } from '../../solvers/analytic/filtered-back-projection'
import { WINDOWS, type WindowName } from '../../solvers/analytic/ramp'
import { attenuationImage } from '../shared/common'
import { defineMethod } from '../shared/method'

const RESOLUTIONS = Object.entries(KERNELS).map(([name, { resolution }]) => `${name} ${resolution}`)

export const FBP_SETTINGS = {
  kernel: {
    type: 'choice',
    label: 'Kernel',
    help: `Line pairs per cm at half contrast: ${RESOLUTIONS.join(', ')}.`,
    choices: Object.keys(KERNELS) as KernelName[],
    automatic: 'none, so that the filter and cut-off apply',
  },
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

/** A kernel that keeps less than this share of what is sampled was not made for the scan. */
const WASTEFUL = 0.1

function kernelFor({ scan, grid, warn }: Problem, name: KernelName) {
  const [pitch, voxel] = [pixelAtAxis(scan.geometry)[0], Math.min(grid.voxel[0], grid.voxel[1])]
  const [stated, reached] = [KERNELS[name].resolution, resolutionOf(name, pitch, voxel)]
  if (reached < 0.97 * stated) {
    const limit =
      resolutionOf(name, pitch, 0) > reached
        ? 'the voxels are too large for more. A smaller field has smaller ones'
        : 'the detector samples no finer'
    warn(`The ${name} kernel resolves ${rounded(reached, 2)} line pairs per cm here, not ${stated}: ${limit}.`)
  } else if (stated < WASTEFUL * finestOf(Math.max(pitch, voxel))) {
    warn(`The ${name} kernel is made for patients, and blurs most of this scan’s detail. Leave it out to keep that.`)
  }
  return kernelGain(name, pitch, voxel)
}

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
  const kernel = settings.kernel && kernelFor(problem, settings.kernel)
  if (!kernel) problem.chose({ cutoff })
  return yield* filteredBackProjection(problem, channels[0], { window, cutoff, kernel })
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
