import type { Values } from '../../base/settings'
import { monochromatic, type RayModel } from '../../costs/polychromatic-rays'
import { hasManyViews } from '../../costs/subsets'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { Channel } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import { oscTv, defaultOscSchedule } from '../../solvers/osc'
import { unharden } from '../../solvers/second-pass'
import { startImage, type Start } from '../../solvers/start-image'
import {
  attenuationImage,
  strengthSetting,
  subsetsSetting,
  automaticIterationsSetting,
  softenEdgesSetting,
  softened,
} from '../shared/common'
import { defineMethod } from '../shared/method'

/** The paper's c, at a strength of 1. */
const TV_STEP = 0.02

export const OSC_SETTINGS = {
  iterations: { ...automaticIterationsSetting, automatic: '5, or 2 where there are many views and no metal' },
  strength: {
    ...strengthSetting,
    help: 'Total-variation smoothing after each pass. Above 1 is smoother, and 0 is none.',
  },
  softenEdges: softenEdgesSetting,
  subsets: { ...subsetsSetting, label: 'First subsets', help: 'Groups of views in the first iteration.' },
  finalSubsets: {
    ...subsetsSetting,
    label: 'Last subsets',
    help: 'Groups of views in the last iteration. Fewer leave less noise.',
  },
} as const

/** Bone and aluminium stay below this multiple of a body's mean value. Metal's streaks need the paper's schedule. */
const METAL = 5

/** The share of a job that its start image takes. */
export const START_SHARE = 0.06

/** Takes over `start.image`. */
export async function* runOsc(
  problem: Problem,
  settings: Values<typeof OSC_SETTINGS>,
  { channel, start, model }: { channel: Channel; start: Start; model: RayModel },
): Steps<DeviceArray> {
  const highest = await problem.device.max((x) => x.image, { image: start.image })
  const defaults = defaultOscSchedule(channel.angles, hasManyViews(problem) && highest < METAL * start.level)
  const {
    strength,
    iterations = defaults.iterations,
    subsets = defaults.subsets,
    finalSubsets = Math.min(defaults.finalSubsets, subsets),
  } = settings
  problem.chose({ iterations, subsets, finalSubsets })
  const preparation = model !== monochromatic && start.analytic ? 1 / (iterations + 1) : 0
  if (preparation > 0) yield* during(0, preparation, unharden(problem, channel, start, model))
  const options = { iterations, subsets, finalSubsets, tvStep: TV_STEP * strength, model }
  const image = yield* during(preparation, 1, oscTv(problem, channel, start, options))
  return softened(problem, settings, image, start.level)
}

/** For data of one energy. */
export async function* runPlainOsc(
  problem: Problem,
  settings: Values<typeof OSC_SETTINGS>,
  channel: Channel,
): Steps<DeviceArray> {
  const start = yield* during(0, START_SHARE, startImage(problem, channel))
  return yield* during(START_SHARE, 1, runOsc(problem, settings, { channel, start, model: monochromatic }))
}

export const oscTvMethod = defineMethod({
  name: 'osc-tv',
  title: 'Iterative, from counts',
  summary:
    'Fits the photon counts by ordered subsets, and smooths by total variation. It does not correct beam hardening.',
  iterative: true,
  settings: OSC_SETTINGS,

  async *run(problem, settings) {
    return [attenuationImage(yield* runPlainOsc(problem, settings, problem.scan.channels[0]))]
  },
})
