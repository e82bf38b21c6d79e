import { UsageError } from '../../base/errors'
import { basisOf, componentOf, mapName, type Basis } from '../../costs/basis'
import { defaultSubsetCount, possibleSubsets } from '../../costs/subsets'
import { during } from '../../data/progress'
import { automaticIterationsSetting, iterationsFor, strengthSetting, subsetsSetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { beamsOf, needsSpectra } from '../shared/spectrum-needs'
import { deriveMaps, planMaps } from './derived-maps'
import { stackedSubsets } from './fraction-likelihood'
import { fractionPenalties } from './fraction-penalties'
import { osPwsqs } from './os-pwsqs'
import { checkBeamsSeparate } from './separation'
import { MATERIAL_SETTINGS } from './settings'
import { calmByOwnNoise } from './spectral-noise'
import { startFractions } from './start-fractions'
import { startImages } from './start-images'
import { TRIPLET_MATERIALS, tripletLibrary, type Triplet } from './triplets'

const MAX_MATERIALS = 7

/** Air comes last, whether or not the user named it. */
function withAir(names: readonly string[]): Basis {
  const solids = basisOf(names).filter(({ material }) => material?.name !== 'air')
  if (solids.length >= MAX_MATERIALS)
    throw new UsageError(`multi-material takes at most ${MAX_MATERIALS} materials, air included.`)
  return [...solids, componentOf('air')]
}

function libraryOf(basis: Basis, given?: readonly string[]): Triplet[] {
  const usual = tripletLibrary(basis)
  const library = given?.map((written): Triplet => {
    const [a, b, c, more] = written.split('+').map((part) => basis.findIndex(({ name }) => name === mapName(part)))
    if (more === undefined && Math.min(a, b, c) >= 0 && new Set([a, b, c]).size === 3) return [a, b, c]
    throw new UsageError(
      `The triplet "${written}" must be three of ${basis.map(({ name }) => name).join(', ')}, joined by +.`,
    )
  })
  const unused = library && basis.find((_, l) => !library.some((triplet) => triplet.includes(l)))
  if (unused) throw new UsageError(`No triplet holds ${unused.name}.`)
  return library ?? usual
}

/** Long and Fessler's multi-material decomposition by penalised likelihood. */
export const multiMaterial = defineMethod({
  name: 'multi-material',
  title: 'Tissue fractions',
  summary:
    'Gives a map of each of several tissues from just two spectra, by letting at most three share a voxel. It also gives a virtual non-contrast image.',
  iterative: true,
  polychromatic: true,
  spectral: true,
  settings: {
    ...MATERIAL_SETTINGS,
    materials: {
      ...MATERIAL_SETTINGS.materials,
      help: 'All that the object is made of. Air is always added.',
      default: TRIPLET_MATERIALS,
    },
    amounts: { ...MATERIAL_SETTINGS.amounts, default: 'fraction' },
    strength: strengthSetting,
    iterations: automaticIterationsSetting,
    subsets: subsetsSetting,
    triplets: {
      type: 'names',
      label: 'Triplets',
      help: 'The materials that may share a voxel, most likely first, such as fat+blood+bone.',
      automatic: 'any three, but contrast only with blood or water and air',
      advanced: true,
    },
    curvature: {
      type: 'choice',
      label: 'Step size',
      help: 'From the Fisher information at the start; or the paper’s bound, which is far slower but never lets the cost rise.',
      choices: ['fisher', 'bound'],
      default: 'fisher',
      advanced: true,
    },
  },
  refusal: needsSpectra,

  async *run(problem, settings) {
    const { device, scan } = problem
    const beams = beamsOf(problem)
    const basis = withAir(settings.materials)
    const library = libraryOf(basis, settings.triplets)
    const plans = planMaps(basis, settings)
    const pair = basisOf(['water', 'iodine'])
    checkBeamsSeparate(beams, pair, problem.warn)
    const count = possibleSubsets(problem, settings.subsets ?? defaultSubsetCount(problem, scan.channels[0].angles))
    const { curvature, iterations = iterationsFor(360, count) } = settings
    problem.chose({
      iterations,
      subsets: count,
      triplets: library.map((triplet) => triplet.map((l) => basis[l].name).join('+')),
    })

    const preparation = 2.5 / (iterations + 2.5)
    const start = yield* during(0, preparation / 8, startImages(problem, beams, pair))
    await calmByOwnNoise(device, start.images, start.split, 1)
    const fractions = startFractions(problem, pair, start.images, basis, library)
    const subsets = await stackedSubsets(problem, beams, basis.slice(0, -1), count)
    const penalties = await fractionPenalties(problem, beams, basis, library, subsets.flat(), start, settings.strength)
    yield* during(preparation, 1, osPwsqs(device, fractions, { subsets, library, penalties, curvature, iterations }))
    return deriveMaps(device, fractions, plans)
  },
})
