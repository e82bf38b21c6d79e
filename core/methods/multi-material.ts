import { UsageError } from '../errors'
import { basisOf, componentOf, mapName, type Basis } from '../materials/basis'
import { deriveMaps, planMaps } from '../materials/derived-maps'
import { stackedSubsets } from '../materials/fraction-likelihood'
import { fractionPenalties } from '../materials/fraction-penalties'
import { checkBeamsSeparate } from '../materials/separation'
import { MATERIAL_SETTINGS } from '../materials/settings'
import { calmByOwnNoise } from '../materials/spectral-noise'
import { startFractions } from '../materials/start-fractions'
import { startImages } from '../materials/start-images'
import { TRIPLET_MATERIALS, tripletLibrary, type Triplet } from '../materials/triplets'
import { osPwsqs } from '../solvers/os-pwsqs'
import { defaultSubsetCount, possibleSubsets } from '../solvers/subsets'
import { automaticIterationsSetting, iterationsFor, strengthSetting, subsetsSetting } from './common'
import { defineMethod } from './method'
import { during } from './progress'
import { beamsOf, needsSpectra } from './spectrum-needs'

const MOST_MATERIALS = 7

/** Air comes last, whether or not the user named it. */
function withAir(names: readonly string[]): Basis {
  const solids = basisOf(names).filter(({ material }) => material?.name !== 'air')
  if (solids.length >= MOST_MATERIALS)
    throw new UsageError(`multi-material takes at most ${MOST_MATERIALS} materials, air included.`)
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
