import { UsageError } from '../../../base/errors'
import type { Values } from '../../../base/settings'
import { linearised } from '../../../corrections/linearise'
import { basisOf, materialsIn, type Basis } from '../../../costs/basis'
import { countedSubsets } from '../../../costs/counted-data'
import { combined } from '../../../costs/operators/algebra'
import type { Images } from '../../../costs/smooth'
import { SpectralModel } from '../../../costs/spectral-model'
import { orderedSubsets } from '../../../costs/subsets'
import type { DeviceMap, Problem } from '../../../data/problem'
import { during, finished } from '../../../data/progress'
import type { DeviceArray } from '../../../device/array'
import { volumeShape } from '../../../device/device'
import { min } from '../../../device/formula/value'
import type { Beam } from '../../../physics/beam'
import { beamIsKnown, effectiveEnergy } from '../../../physics/beam-spectrum'
import { detectedSpectrum } from '../../../physics/detected-spectrum'
import { descent } from '../../../solvers/gradient/newton-cg'
import { sirt } from '../../../solvers/sirt'
import { attenuationImage, automaticIterationsSetting, imageEnergySetting } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { GENERAL_OPTIMIZERS, optimizerSetting } from '../../shared/optimizer-settings'
import { beamsOf } from '../../shared/spectrum-needs'
import { TissueLikelihood } from './tissue-likelihood'
import {
  fullModel,
  monoenergeticModel,
  quadraticModel,
  searchedNode,
  simplifiedModel,
  type TissueModel,
} from './tissue-models'

const SETTINGS = {
  model: {
    type: 'choice',
    label: 'Tissue model',
    help: 'Linear mixes two materials, and quadratic puts them and air on one axis. Simplified and full mix several, by volume and by weight.',
    choices: ['simplified', 'linear', 'quadratic', 'full', 'monoenergetic'],
    automatic: 'simplified; monoenergetic where the spectrum is not known',
  },
  materials: {
    type: 'names',
    label: 'Materials',
    help: 'What the object is made of, lightest first. The linear and quadratic models take the first two.',
    automatic: 'adipose, glandular and calcification for a soft beam; else fat, muscle and bone',
  },
  keV: imageEnergySetting,
  iterations: { ...automaticIterationsSetting, automatic: '15, or 5 for Newton’s method' },
  solver: {
    type: 'choice',
    label: 'Solver',
    help: 'Newton’s method takes fewer and longer iterations.',
    choices: ['gradient', 'newton'],
    default: 'gradient',
    advanced: true,
  },
  optimizer: {
    ...optimizerSetting,
    help: 'A general optimiser in place of the solver. A faster one sharpens sooner, and lets noise grow sooner.',
    choices: GENERAL_OPTIMIZERS,
    automatic: 'none, so the solver is used',
  },
  calibration: {
    type: 'choice',
    label: 'Quadratic axis',
    help: 'Where the second material stands on the quadratic model’s axis: where attenuation rises most steadily, or at twice the first.',
    choices: ['searched', 'even'],
    default: 'searched',
    advanced: true,
  },
} as const

/** A mammography beam is softer than this, in keV. */
const SOFT_BEAM = 35
/** Stands in for an unknown beam. Its energy has no effect. */
const ONE_ENERGY: Beam = { spectrum: [[100, 1]] }

type Settings = Values<typeof SETTINGS>

function modelOf(
  kind: Settings['model'],
  materials: Basis,
  calibration: Settings['calibration'],
  energies: Float64Array,
): TissueModel {
  if (kind === 'monoenergetic') return monoenergeticModel
  if (materials.some(({ material }) => !material)) throw new UsageError('tomo-poly takes materials, not effects.')
  if (kind !== 'quadratic') return kind === 'full' ? fullModel(materials) : simplifiedModel(materials)
  if (materials[0].material?.name === 'air')
    throw new UsageError('The quadratic model holds air already. Name two other materials.')
  return quadraticModel(materials, calibration === 'even' ? 2 : searchedNode(materials, energies))
}

/** The share of each voxel that is tissue, from one smooth back projection. It keeps the model out of the air. */
async function tissueShare(problem: Problem, [first, second]: Basis, keV: number): Promise<DeviceArray> {
  const rough = await finished(
    sirt(problem, linearised(problem.scan, first.material).channels[0], { iterations: 1, subsets: 1 }),
  )
  return problem.device.update(rough, (x) => min(x.rough.over(x.typical), 1), {
    rough,
    typical: (first.mu(keV) + second.mu(keV)) / 2,
  })
}

/**
 * Polyenergetic maximum likelihood: minimises F(w) = Σ_i (ŷ_i - b_i ln ŷ_i) (7.10), with no penalty and no bounds.
 * Stopping early is what keeps noise down.
 *
 *     ŷ = Σ_e s_e exp(-A μ_e(w)),   w ← w + a d,   d = -P ∇F, or by Newton's method H d = -∇F
 *
 * b holds the counts, s_e the open beam at energy e, and w each voxel's unknowns. P is a scale for each unknown, H the
 * Hessian, and a is halved until F falls. The attenuation μ_e(w) is linear (4.2), quadratic (5.2), full (6.5, 6.7) or
 * simplified (7.6). Mejia Bustamante, "Iterative polyenergetic digital tomosynthesis reconstructions for breast cancer
 * screening", Algorithms 7.3.8 and 7.3.9 for the simplified model.
 */
export const tomoPoly = defineMethod({
  name: 'tomo-poly',
  title: 'Tomosynthesis',
  summary:
    'Reconstructs a narrow arc, such as breast tomosynthesis, as mixtures of tissues under the tube’s spectrum. It lessens cupping and dark halos.',
  iterative: true,
  polychromatic: true,
  settings: SETTINGS,

  async *run(problem, settings) {
    const { device, scan, grid } = problem
    const [channel] = scan.channels
    const { solver, optimizer, model: kind = beamIsKnown(channel.beam) ? 'simplified' : 'monoenergetic' } = settings
    const { iterations = solver === 'newton' && !optimizer ? 5 : 15 } = settings
    const plain = kind === 'monoenergetic'
    const beam = plain ? ONE_ENERGY : beamsOf(problem)[0]
    const reference = effectiveEnergy(beam)
    const usual = reference < SOFT_BEAM ? ['adipose', 'glandular', 'calcification'] : ['fat', 'muscle', 'bone']
    const names = (settings.materials ?? usual).slice(0, kind === 'linear' || kind === 'quadratic' ? 2 : undefined)
    const { keV = Math.round(reference) } = settings
    problem.chose({ model: kind, iterations, ...(!plain && { materials: names, keV }) })
    if (plain && !settings.model)
      problem.warn('The spectrum is not known, so beam hardening was not corrected and there are no tissue maps.')
    if (!plain)
      problem.warn(
        'One spectrum cannot truly separate materials. The fractions are a model’s guess, and may lie outside 0 to 1.',
      )

    const materials = basisOf(names)
    const spectrum = detectedSpectrum(beam, scan.geometry, { materials: materialsIn(materials) })
    const model = modelOf(kind, materials, settings.calibration, spectrum.energies)
    const share =
      model.needsSupport || kind === 'quadratic' ? await tissueShare(problem, materials, reference) : undefined
    const whole = device.filled(volumeShape(grid), 1)
    const support = model.needsSupport ? share! : whole
    const start = model.start.map((value) =>
      device.map((x) => x.share.times(value), { share: kind === 'quadratic' ? share! : whole }),
    )
    const imageOf = (unknowns: Images) =>
      device.map((x) => combined(x.mu.slice(1), model.fields(x.unknowns)).plus(x.mu[0]).times(x.support), {
        unknowns,
        support,
        mu: model.basis.map((of) => of(keV)),
      })

    const [data] = await countedSubsets(problem, channel, orderedSubsets(problem, channel.angles, 1))
    using spectral = new SpectralModel(device, spectrum, model.basis)
    // Unscaled, the densest material would take nearly all of every step, and its spectrum would stand for all tissue.
    const scales = start.map((_, m) => (model.basis[1](reference) / model.basis[m + 1](reference)) ** 2)
    const cost = new TissueLikelihood(device, model, spectral, data, support)
    const unknowns = yield* during(
      0.1,
      1,
      descent(device, cost, start, { iterations, solver, optimizer, scales, preview: imageOf }),
    )

    const fractions = plain
      ? []
      : device.mapMany((x) => model.fractions(x.unknowns).map((part) => part.times(x.support)), { unknowns, support })
    const maps = fractions.map((values, m): DeviceMap => ({
      name: `${materials[m].name}-fraction`,
      quantity: { kind: 'fraction', material: materials[m].material!.name },
      values,
    }))
    return [attenuationImage(imageOf(unknowns), plain ? undefined : keV), ...maps]
  },
})
