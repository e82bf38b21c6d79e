import type { Values } from '../../base/settings'
import { monochromatic, type RayModel } from '../../costs/polychromatic-rays'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { Channel } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import { defaultOscSubsets, oscTv } from '../../solvers/osc'
import { unharden } from '../../solvers/second-pass'
import { startImage } from '../../solvers/start-image'
import { attenuationImage, iterationsSetting, strengthSetting, subsetsSetting } from '../shared/common'
import { defineMethod } from '../shared/method'

/** The paper's c, at a strength of 1. */
const TV_STEP = 0.02

export const OSC_SETTINGS = {
  iterations: iterationsSetting(5),
  strength: {
    ...strengthSetting,
    help: 'Total-variation smoothing after each pass. Above 1 is smoother, and 0 is none.',
  },
  subsets: { ...subsetsSetting, label: 'First subsets', help: 'Groups of views in the first iteration.' },
  finalSubsets: {
    ...subsetsSetting,
    label: 'Last subsets',
    help: 'Groups of views in the last iteration. Fewer leave less noise.',
  },
} as const

/** `linear` is the same channel as one energy would have measured it, as nearly as is known: it gives the start. */
export async function* runOsc(
  problem: Problem,
  settings: Values<typeof OSC_SETTINGS>,
  { channel, linear, model }: { channel: Channel; linear: Channel; model: RayModel },
): Steps<DeviceArray> {
  const defaults = defaultOscSubsets(channel.angles)
  const {
    iterations,
    strength,
    subsets = defaults.subsets,
    finalSubsets = Math.min(defaults.finalSubsets, subsets),
  } = settings
  problem.chose({ subsets, finalSubsets })
  const preparation = 1 / (iterations + 1)
  const start = yield* during(0, preparation / 4, startImage(problem, linear))
  if (model !== monochromatic) yield* during(preparation / 4, preparation, unharden(problem, channel, start, model))
  const options = { iterations, subsets, finalSubsets, tvStep: TV_STEP * strength, model }
  return yield* during(preparation, 1, oscTv(problem, channel, start, options))
}

export const oscTvMethod = defineMethod({
  name: 'osc-tv',
  title: 'Iterative, from counts',
  summary:
    'Fits the photon counts by ordered subsets, and smooths by total variation. It does not correct beam hardening.',
  iterative: true,
  settings: OSC_SETTINGS,

  async *run(problem, settings) {
    const [channel] = problem.scan.channels
    return [attenuationImage(yield* runOsc(problem, settings, { channel, linear: channel, model: monochromatic }))]
  },
})
