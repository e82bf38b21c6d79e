import { median, rounded } from '../../../base/numbers'
import { during } from '../../../data/progress'
import { Device } from '../../../device/device'
import { downloadVolume, uploadVolume } from '../../../device/layout'
import type { Grid } from '../../../geometry/grid'
import { FBP_SETTINGS, fbpImage } from '../../ct/fbp'
import { attenuationImage } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { localNoise, type LocalNoise } from './local-noise'
import { shrinkNoise } from './shrink'

/** For each level, the share of the grain that is left in a very noisy image. */
const GRAIN = [0.6, 0.38, 0.18, 0.08, 0]

/** Noise under this share of the body's value, 16 HU in a patient, hides little, and without it tissue looks waxy. */
const FINE_NOISE = 0.016
/** The share of what would have gone that such fine noise keeps. */
const SPARED = 0.6

function grainAt(strength: number, { deviation, level }: LocalNoise): number {
  const least = GRAIN[strength - 1]
  return least + (1 - least) * SPARED * Math.exp(-((deviation / (FINE_NOISE * level)) ** 2))
}

/** Filters slices one at a time, each by its own noise, so that a slice reads the same in any part of a volume. */
class SliceFilter {
  /** The noise of each slice before filtering, where any was found. */
  readonly found: number[] = []

  constructor(
    private readonly device: Device,
    private readonly grid: Grid,
    private readonly strength: number,
  ) {}

  /** In place. Air reads 0. */
  async apply(values: Float32Array): Promise<void> {
    const [width, height] = this.grid.size
    for (let first = 0; first < values.length; first += width * height) {
      const slice = values.subarray(first, first + width * height)
      const noise = localNoise(slice, width, height)
      if (!noise) continue
      this.found.push(noise.deviation)
      using image = this.device.zeros([height, width, 1]).write(slice)
      shrinkNoise(this.device, image, noise, grainAt(this.strength, noise))
      slice.set(await image.read())
    }
  }
}

const NO_NOISE = 'No noise could be measured in an even part of the object, so none was taken out.'

export const adaptiveFilter = defineMethod({
  name: 'adaptive-filter',
  title: 'Low dose',
  summary:
    'Measures the noise at each place and takes it out where there is no edge. Edges stay sharp, and tissue keeps a fine, even grain.',
  iterative: false,
  bySlice: true,
  settings: {
    level: {
      type: 'integer',
      label: 'Level',
      help: 'As on a scanner: 1 takes out the least noise, and 5 the most.',
      min: 1,
      max: GRAIN.length,
      default: 3,
    },
    kernel: FBP_SETTINGS.kernel,
    window: { ...FBP_SETTINGS.window, default: 'cosine', advanced: true },
    cutoff: FBP_SETTINGS.cutoff,
  },
  rawOnly: ['kernel', 'window', 'cutoff'],

  async *run(problem, settings) {
    const { device, grid } = problem
    using noisy = yield* during(0, 0.7, fbpImage(problem, settings))
    const values = await downloadVolume(noisy)
    const filter = new SliceFilter(device, grid, settings.level)
    const area = grid.size[0] * grid.size[1]
    for (let z = 0; z < grid.size[2]; z++) {
      await filter.apply(values.subarray(z * area, (z + 1) * area))
      yield { done: 0.7 + (0.3 * (z + 1)) / grid.size[2], total: 1 }
    }
    if (filter.found.length === 0 && !problem.partOf) problem.warn(NO_NOISE)
    return [attenuationImage(uploadVolume(device, grid, values))]
  },

  forImages({ device, series }, { level }) {
    const filter = new SliceFilter(device, series.grid, level)
    return {
      slicesAtOnce: 1,
      async correct(hu) {
        for (let at = 0; at < hu.length; at++) hu[at] += 1000
        await filter.apply(hu)
        for (let at = 0; at < hu.length; at++) hu[at] -= 1000
      },
      findings: filter.found,
    }
  },

  conclude(deviations, { level }, { record, warn }) {
    if (deviations.length === 0) return warn(NO_NOISE)
    const noise = rounded(median(deviations), 2)
    record('noise', { summary: `Noise of about ${noise} HU was reduced at level ${level} of ${GRAIN.length}.`, noise })
  },
})
