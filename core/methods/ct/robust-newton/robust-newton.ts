import { MIN_NOISE, sampleSize } from '../../../costs/default-penalty'
import { imageStatistics } from '../../../costs/image-statistics'
import type { Problem, Steps } from '../../../data/problem'
import { during } from '../../../data/progress'
import type { DeviceArray } from '../../../device/array'
import { downloadVolume, uploadVolume } from '../../../device/layout'
import { pixelAtAxis } from '../../../geometry/geometry'
import { voxelCount } from '../../../geometry/grid'
import { filteredBackProjection } from '../../../solvers/analytic/filtered-back-projection'
import { sharpImage, startFilter } from '../../../solvers/start-image'
import { attenuationImage } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { robustSettings, type RobustSettings } from '../../shared/robust-settings'
import { restoreStack } from './restore-stack'
import { viewFrames } from './scan-frames'

/** The noise of a CT image is Gaussian. In counts of which it is this many, the model's Poisson part vanishes. */
const IMAGE_NOISE = 1000
/** The range of relative weights. Cross-validation takes an image's coarse grain for detail, so it gets less room. */
const WEIGHTS = { projections: [0.01, 30], image: [0.02, 30] } as const

async function* fromRestoredViews(problem: Problem, blur: number, settings: RobustSettings): Steps<DeviceArray> {
  const { angles } = problem.scan.channels[0]
  const views = await viewFrames(problem.scan)
  const stack = { ...views, blur, areShadows: true, count: angles.length }
  const restored = yield* during(0, 0.9, restoreStack(problem, stack, WEIGHTS.projections, settings))
  const pixels = voxelCount(views.grid)
  const lineIntegrals = async (view: number) =>
    restored.slice(view * pixels, (view + 1) * pixels).map((count) => Math.log(views.open / Math.max(count, 0.5)))
  return yield* during(0.9, 1, filteredBackProjection(problem, { angles, lineIntegrals }, startFilter(problem)))
}

async function* restoredImage(problem: Problem, blur: number, settings: RobustSettings): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  using image = yield* during(0, 0.1, sharpImage(problem, scan.channels[0]))
  const { level, noise } = await imageStatistics(problem, image)
  const scale = IMAGE_NOISE / Math.max(noise, MIN_NOISE * level)
  const [values, pixels] = [await downloadVolume(image), grid.size[0] * grid.size[1]]
  const read = async (slice: number) => values.slice(slice * pixels, (slice + 1) * pixels).map((value) => value * scale)
  const stack = { grid, blur, read, count: grid.size[2], variance: IMAGE_NOISE ** 2 }
  const restored = yield* during(0.1, 1, restoreStack(problem, stack, WEIGHTS.image, settings))
  return uploadVolume(
    device,
    grid,
    restored.map((value) => value / scale),
  )
}

/** Kubínová and Nagy's robust regression. Its model is linear in counts, so it restores frames and leaves the rest to FBP. */
export const robustNewtonMethod = defineMethod({
  name: 'robust-newton',
  title: 'Restore blurred or spiky data',
  summary:
    'Undoes a known blur in the projections or the image, and ignores readings that are plainly wrong, such as spikes.',
  iterative: false,
  settings: {
    restore: {
      type: 'choice',
      label: 'Restore',
      help: 'The projections, before filtered back projection; or each slice of the image, after it.',
      choices: ['projections', 'image'],
      automatic: 'the projections, or the image where the input is a series of images',
    },
    blur: {
      type: 'number',
      label: 'Blur',
      help: 'The width (FWHM) of the Gaussian blur to undo, as it appears at the rotation axis. 0 is none.',
      unit: 'mm',
      min: 0,
      max: 100,
      automatic: 'one pixel',
    },
    ...robustSettings(20),
  },

  async *run(problem, settings) {
    const { geometry, projectedFrom } = problem.scan
    const { restore = projectedFrom ? 'image' : 'projections' } = settings
    const { blur = restore === 'image' ? sampleSize(problem) : pixelAtAxis(geometry)[0] } = settings
    problem.chose({ restore, blur })
    return [attenuationImage(yield* (restore === 'image' ? restoredImage : fromRestoredViews)(problem, blur, settings))]
  },
})
