import { inverse } from '../../base/numerics/matrix'
import type { Values } from '../../base/settings'
import { combined } from '../../costs/operators/algebra'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { Projections, Scan } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import { coverageOf, HALF_TURN } from '../../geometry/coverage'
import { filteredBackProjection } from '../../solvers/analytic/filtered-back-projection'
import { startFilter } from '../../solvers/start-image'
import { OSC_SETTINGS, runPlainOsc } from '../ct/osc-tv'
import { iterationsSetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { needsSpectra } from '../shared/spectrum-needs'
import { deriveMaps } from './derived-maps'
import { mixturesOf } from './mixtures'
import { pathSinograms } from './path-sinograms'
import { plannedSeparation } from './plan-separation'
import { spectralSmoothingSetting, MATERIAL_SETTINGS } from './settings'
import { calmByOwnNoise } from './spectral-noise'

const SETTINGS = {
  ...MATERIAL_SETTINGS,
  reconstruction: {
    type: 'choice',
    label: 'Reconstruction',
    help: 'How each part is reconstructed: by filtered back projection, or iteratively as in the paper.',
    choices: ['fbp', 'osc-tv'],
    automatic: 'fbp, but osc-tv for a limited arc',
  },
  iterations: { ...iterationsSetting(5), help: 'Passes through the data, for osc-tv.', advanced: true },
  strength: spectralSmoothingSetting,
  subsets: OSC_SETTINGS.subsets,
  finalSubsets: OSC_SETTINGS.finalSubsets,
} as const

const suitsFbp = ({ channels }: Scan): boolean => coverageOf(channels[0].angles).arc >= HALF_TURN

function reconstructPart(
  problem: Problem,
  sinogram: Projections,
  settings: Values<typeof SETTINGS>,
): Steps<DeviceArray> {
  if (settings.reconstruction === 'osc-tv') {
    // The parts are combined afterwards, so their edges must stay alike.
    return runPlainOsc(problem, { ...settings, softenEdges: false }, { ...sinogram, electronicNoise: 0 })
  }
  return filteredBackProjection(problem, sinogram, startFilter(problem))
}

/** Alvarez and Macovski's decomposition of each ray, then a reconstruction of each part. */
export const dualEnergy = defineMethod({
  name: 'dual-energy',
  title: 'Material maps',
  summary:
    'Splits each ray of a scan with two or more spectra into materials, or into its photoelectric and Compton parts. ' +
    'It gives iodine, virtual non-contrast and monoenergetic images that are free of beam hardening.',
  iterative: true,
  polychromatic: true,
  spectral: true,
  settings: SETTINGS,

  refusal: needsSpectra,

  async *run(problem, settings) {
    const { device, scan } = problem
    const { reconstruction = suitsFbp(scan) ? 'fbp' : 'osc-tv' } = settings
    problem.chose({ reconstruction })
    const { beams, basis, plans } = plannedSeparation(problem, settings)

    const { split, positive } = await mixturesOf(scan, beams, basis)
    const images: DeviceArray[] = []
    for (const [part, sinogram] of pathSinograms(problem, beams, basis, positive).entries()) {
      const steps = reconstructPart(problem, sinogram, { ...settings, reconstruction })
      images.push(yield* during(part / basis.length, (part + 1) / basis.length, steps, { keepCost: part === 0 }))
    }
    device.updateMany(images, (x) => x.unmix.map((row) => combined(row, x.images)), {
      images,
      unmix: inverse(positive),
    })
    await calmByOwnNoise(device, images, split, settings.strength)
    const maps = deriveMaps(device, images, plans)
    for (const image of images) image[Symbol.dispose]()
    return maps
  },
})
