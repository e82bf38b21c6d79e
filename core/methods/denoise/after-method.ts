import { UsageError } from '../../base/errors'
import type { Values } from '../../base/settings'
import type { DeviceMap, Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import { kindOf } from '../../data/result/labels'
import { clamp } from '../../device/formula/value'
import type { Method } from '../shared/method'
import { Denoiser } from './denoiser'
import { DENOISE_SETTINGS } from './settings'

const ATTENUATIONS = ['attenuation', 'monoenergetic', 'non-contrast']
const OTHER_IMAGES = ['concentration', 'fraction', 'density', 'z-effective', 'electron-density']

async function* denoiseMaps({ device, warn }: Problem, denoiser: Denoiser, maps: DeviceMap[]): Steps {
  const denoised = [...maps]
  for (const [index, map] of maps.entries()) {
    const { kind } = map.quantity
    if (![...ATTENUATIONS, ...OTHER_IMAGES].includes(kind)) continue
    if (!ATTENUATIONS.includes(kind) && !denoiser.takesAnyUnit) {
      warn(`Your model reads attenuation, so this map was not denoised: ${kindOf(map.quantity)}.`)
      continue
    }
    using noisy = map.values
    const values = yield* during(index / maps.length, (index + 1) / maps.length, denoiser.apply(noisy))
    if (kind === 'fraction') device.update(values, (x) => clamp(x.values, 0, 1), { values })
    denoised[index] = { ...map, values }
  }
  return denoised
}

/** The same method, with the choice of running a learned model over its result. */
export function withDenoising(method: Method): Method {
  return {
    ...method,
    settings: { ...method.settings, ...DENOISE_SETTINGS },
    async *run(problem, settings) {
      const choice = settings as unknown as Values<typeof DENOISE_SETTINGS>
      if (choice.denoiseModel && !choice.denoise && !('denoiseModel' in method.settings)) {
        throw new UsageError(
          'A denoising model is named, but denoising is off. Set denoise=true, or leave out denoiseModel.',
        )
      }
      if (!choice.denoise) return yield* method.run(problem, settings)
      using denoiser = await Denoiser.open(problem, choice)
      const share = method.iterative ? 0.9 : 0.3
      const maps = yield* during(0, share, method.run(problem, settings))
      return yield* during(share, 1, denoiseMaps(problem, denoiser, maps))
    },
  }
}
