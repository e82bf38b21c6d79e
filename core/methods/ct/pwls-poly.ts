import { UsageError } from '../../base/errors'
import { clamp } from '../../base/numbers'
import { linearised } from '../../corrections/linearise'
import { countedSubsets } from '../../costs/counted-data'
import { defaultPenalty } from '../../costs/default-penalty'
import { despeckled } from '../../costs/operators/median'
import type { RayModel } from '../../costs/polychromatic-rays'
import { byLabel, SegmentedDensity } from '../../costs/segmented-density'
import { SpectralModel } from '../../costs/spectral-model'
import { backProjectAll, orderedSubsets } from '../../costs/subsets'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { total } from '../../device/formula/value'
import { attenuation, massAttenuation } from '../../physics/attenuation'
import { effectiveEnergy } from '../../physics/beam-spectrum'
import { detectedSpectrum } from '../../physics/detected-spectrum'
import { findMaterial } from '../../physics/materials'
import { fitSmoothly, usesSubsets } from '../../solvers/fit-rays'
import { osSqs } from '../../solvers/os-sqs'
import { unharden } from '../../solvers/second-pass'
import { startImage } from '../../solvers/start-image'
import {
  attenuationImage,
  automaticIterationsSetting,
  imageEnergySetting,
  strengthSetting,
  subsetsSetting,
} from '../shared/common'
import { defineMethod } from '../shared/method'
import { GENERAL_OPTIMIZERS, OPTIMIZER_HELP, optimizerSetting, planOptimizer } from '../shared/optimizer-settings'
import { beamsOf, needsSpectrum } from '../shared/spectrum-needs'

/** Low in each gap, since most bone is far less dense than cortical bone; but clear of the lighter material's noise. */
const thresholdsBetween = (readings: number[], noise: number): number[] =>
  readings
    .slice(1)
    .map((high, k) => readings[k] + clamp(2 * noise, 0.15 * (high - readings[k]), 0.5 * (high - readings[k])))

/**
 * Elbakri and Fessler's polyenergetic method: minimises Σ_i (Ȳ_i - Y_i ln Ȳ_i) + β R(ρ) over densities ρ >= 0 (31 to
 * 34), by default with the update (46) of `osSqs`.
 *
 *     Ȳ = Σ_E I(E) exp(-Σ_k m_k(E) s_k),   s_k = A (r_k ρ)        (29, 30)
 *
 * Y holds the counts and I(E) the open beam. Material k has the mass attenuation m_k, and fills the mask r_k.
 */
export const pwlsPoly = defineMethod({
  name: 'pwls-poly',
  title: 'Density map',
  summary: 'Finds bone and soft tissue by itself, models the spectrum through both, and gives density in g/ml.',
  iterative: true,
  polychromatic: true,
  settings: {
    materials: {
      type: 'names',
      label: 'Materials',
      help: 'Each voxel is taken to be one of these, at some density.',
      default: ['water', 'bone'],
    },
    keV: imageEnergySetting,
    strength: strengthSetting,
    iterations: automaticIterationsSetting,
    optimizer: { ...optimizerSetting, help: OPTIMIZER_HELP, choices: ['subsets', ...GENERAL_OPTIMIZERS] },
    subsets: subsetsSetting,
    thresholds: {
      type: 'numbers',
      label: 'Thresholds',
      help: 'Where one material gives way to the next, as a density of the lightest.',
      unit: 'g/ml',
      min: 0,
      max: 1000,
      automatic: 'from the materials and the noise',
      advanced: true,
    },
  },
  refusal: needsSpectrum,

  async *run(problem, settings) {
    const { device, scan } = problem
    const [[channel], [beam]] = [scan.channels, beamsOf(problem)]
    const reference = effectiveEnergy(beam)
    const materials = settings.materials
      .map((name) => findMaterial(name))
      .sort((a, b) => attenuation(a, reference) - attenuation(b, reference))
    if (materials.length < 1 || materials.length > 6) throw new UsageError('pwls-poly takes one to six materials.')
    if (settings.thresholds && settings.thresholds.length !== materials.length - 1) {
      throw new UsageError(
        `${materials.length} materials need ${materials.length - 1} thresholds, not ${settings.thresholds.length}.`,
      )
    }
    const basis = materials.map((material) => (keV: number) => massAttenuation(material, keV) / 10)
    const lightest = basis[0](reference)
    const { keV = Math.round(reference) } = settings
    const { optimizer, subsets: count, iterations } = planOptimizer(problem, settings, { effort: 0.75 })

    const preparation = 1.5 / (iterations + 1.5)
    const start = yield* during(0, preparation / 4, startImage(problem, linearised(scan, materials[0]).channels[0]))
    const [level, noise] = [start.level / lightest, start.noise / lightest]
    const {
      thresholds = thresholdsBetween(
        materials.map((material) => attenuation(material, reference) / lightest),
        noise,
      ),
    } = settings
    problem.chose({ keV, ...(thresholds.length > 0 && { thresholds }) })
    const first = { image: start.image, limits: thresholds.map((density) => density * lightest) }
    using labels = device.map((x) => total(x.limits.map((limit) => despeckled(x.image).above(limit))), first)
    const toDensity = (mu: DeviceArray, into = device.zeros(mu.shape)) =>
      device.update(
        into,
        (x) =>
          x.mu.over(
            byLabel(
              x.labels,
              basis.map((of) => of(reference)),
            ),
          ),
        { mu, labels },
      )

    const subsets = await countedSubsets(problem, channel, orderedSubsets(problem, channel.angles, count))
    using model = new SpectralModel(device, detectedSpectrum(beam, scan.geometry, { materials }), basis)
    const data = new SegmentedDensity(device, model, labels, subsets)
    const rays: RayModel = (mu) => {
      const trial = toDensity(mu)
      return {
        integrals: (projector) => data.integrals(projector, trial),
        [Symbol.dispose]: () => trial[Symbol.dispose](),
      }
    }
    yield* during(preparation / 4, preparation, unharden(problem, channel, start, rays))
    toDensity(start.image, start.image)

    using backWeights = backProjectAll(problem, subsets, ({ counts }) =>
      device.map((x) => x.counts.times(lightest ** 2), { counts }),
    )
    const penalty = await defaultPenalty(problem, start.image, backWeights, {
      potential: 'huber',
      strength: settings.strength,
      level,
      noise,
    })
    const options = { subsets, iterations, penalty }
    using atStart = usesSubsets(optimizer) ? undefined : data.slope(subsets[0], start.image)
    const steps = usesSubsets(optimizer)
      ? osSqs(device, start.image, { ...options, slope: data.slope.bind(data) })
      : fitSmoothly(
          device,
          start.image,
          { data: data.dataTerm(subsets[0]), bound: atStart!.curvature },
          { ...options, optimizer },
        )
    const density = yield* during(preparation, 1, steps)

    const image = device.map(
      (x) =>
        x.density.times(
          byLabel(
            x.labels,
            basis.map((mu) => mu(keV)),
          ),
        ),
      { density, labels },
    )
    return [{ name: 'density', quantity: { kind: 'density' }, values: density }, attenuationImage(image, keV)]
  },
})
