import { inverse } from '../../base/numerics/matrix'
import type { Basis } from '../../costs/basis'
import { combined } from '../../costs/operators/algebra'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import type { Beam } from '../../physics/beam'
import { startImage } from '../../solvers/start-image'
import { mixturesOf } from './mixtures'
import { pathSinograms } from './path-sinograms'
import type { NoiseSplit } from './spectral-noise'

export interface StartImages {
  /** One for each component. They may be negative. */
  readonly images: DeviceArray[]
  readonly split: NoiseSplit
  /** The least noisy mixture of them, with its level and noise, in 1/mm. */
  readonly quiet: DeviceArray
  readonly level: number
  readonly noise: number
}

/** Where an iterative spectral method begins: each ray decomposed, and each part reconstructed directly. */
export async function* startImages(problem: Problem, beams: readonly Beam[], basis: Basis): Steps<StartImages> {
  const { split, positive } = await mixturesOf(problem.scan, beams, basis)
  const starts = []
  for (const [part, sinogram] of pathSinograms(problem, beams, basis, positive).entries()) {
    starts.push(yield* during(part / basis.length, (part + 1) / basis.length, startImage(problem, sinogram)))
  }
  const mixed = starts.map(({ image }) => image)
  const images = problem.device.mapMany((x) => x.unmix.map((row) => combined(row, x.mixed)), {
    mixed,
    unmix: inverse(positive),
  })
  for (const image of mixed.slice(1)) image[Symbol.dispose]()
  return { images, split, quiet: mixed[0], level: starts[0].level, noise: starts[0].noise }
}
