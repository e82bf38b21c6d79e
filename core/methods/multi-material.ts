import { balancedPenalty, typicalWeight } from '../costs/default-penalty'
import type { Penalty } from '../costs/roughness'
import { together, type DeviceArray } from '../device/array'
import { UsageError } from '../errors'
import { basisOf, componentOf, mapName, type Basis } from '../materials/basis'
import { deriveMaps, planMaps } from '../materials/derived-maps'
import { stackedSubsets, type Stack } from '../materials/fraction-likelihood'
import { typicalRay } from '../materials/mixtures'
import { checkBeamsSeparate } from '../materials/separation'
import { MATERIAL_SETTINGS } from '../materials/settings'
import { calmByOwnNoise } from '../materials/spectral-noise'
import { startImages, type StartImages } from '../materials/start-images'
import { TRIPLET_KEV, TRIPLET_MATERIALS, tripletFractions, tripletLibrary, type Triplet } from '../materials/triplets'
import { mean, sum } from '../numbers'
import { applied, gram, innerProduct, inverse } from '../numerics/matrix'
import { combined } from '../operators/algebra'
import { medianFiltered } from '../operators/median'
import type { Beam } from '../physics/beam'
import { osPwsqs } from '../solvers/os-pwsqs'
import { backProjectAll, defaultSubsetCount, possibleSubsets } from '../solvers/subsets'
import { automaticIterationsSetting, iterationsFor, strengthSetting, subsetsSetting } from './common'
import { defineMethod, type Problem } from './method'
import { during } from './progress'
import { beamsOf, needsSpectra } from './spectrum-needs'

const MOST_MATERIALS = 7
const AIR_SLACK = 0.04
/** The paper's δ for contrast. Fat and blood are far noisier, but a δ of their noise would blur their edges. */
const LARGEST_DELTA = 0.005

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

/** The image-domain decomposition of a pair of monoenergetic images, through a median filter. */
function startFractions(
  { device }: Problem,
  pair: Basis,
  images: readonly DeviceArray[],
  basis: Basis,
  library: Triplet[],
): DeviceArray[] {
  const rows = TRIPLET_KEV.map((keV) => pair.map(({ mu }) => mu(keV)))
  using monoenergetic = together(device.mapMany((x) => x.rows.map((row) => combined(row, x.images)), { rows, images }))
  // Contrast in blood holds no air, so it lies on its triplet's edge, and noise would hand half of it to bone.
  const slack = basis.map(({ name }) => (name === 'air' ? AIR_SLACK : 0))
  using rough = together(
    tripletFractions(
      device,
      monoenergetic,
      basis.map(({ mu }) => TRIPLET_KEV.map(mu)),
      library,
      slack,
    ),
  )
  return rough.map((image) => medianFiltered(device, image))
}

/** Each fraction is penalised by how well the data know it, within the triplets that hold it. */
async function penaltiesFor(
  problem: Problem,
  beams: Beam[],
  basis: Basis,
  library: Triplet[],
  stacks: Stack[],
  start: StartImages,
  strength: number,
) {
  using backWeights = backProjectAll(
    problem,
    stacks.flatMap(({ channels }) => channels),
    ({ counts }) => problem.device.copy(counts),
  )
  const typical = await typicalWeight(problem, start.quiet, start.level, backWeights)
  const { readings, counts } = await typicalRay(problem.scan, beams, basis)
  const varianceIn = (triplet: Triplet, l: number) => {
    const [a, b, c] = triplet
    const sides = readings.map((row, k) =>
      [row[a] - row[c], row[b] - row[c]].map((mu) => mu * Math.sqrt(counts[k] / sum(counts))),
    )
    const share = l === c ? [1, 1] : [+(l === a), +(l === b)]
    return innerProduct(applied(inverse(gram(sides)), share), share)
  }
  return basis.map((_, l): Penalty => {
    const variances = library.filter((triplet) => triplet.includes(l)).map((triplet) => varianceIn(triplet, l))
    const variance = Math.exp(mean(variances.map(Math.log)))
    const [noise, level] = [start.noise, start.level].map((value) => value * Math.sqrt(variance))
    const penalty = balancedPenalty(problem, typical / variance, { potential: 'hyperbola', strength, noise, level })
    const delta = Math.min(penalty.delta, LARGEST_DELTA)
    return { ...penalty, delta, beta: (penalty.beta * penalty.delta) / delta }
  })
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
    const penalties = await penaltiesFor(problem, beams, basis, library, subsets.flat(), start, settings.strength)
    yield* during(preparation, 1, osPwsqs(device, fractions, { subsets, library, penalties, curvature, iterations }))
    return deriveMaps(device, fractions, plans)
  },
})
