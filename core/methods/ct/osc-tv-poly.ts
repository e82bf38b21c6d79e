import { UsageError } from '../../base/errors'
import type { Values } from '../../base/settings'
import { linearised } from '../../corrections/linearise'
import {
  lightMaterials,
  mixtureCurve,
  polynomialCurve,
  USUAL_MATERIALS,
  type CalibrationCurve,
} from '../../costs/calibration-curve'
import { polychromaticRays, type OutsidePaths } from '../../costs/polychromatic-rays'
import { SpectralModel } from '../../costs/spectral-model'
import type { Problem, Steps } from '../../data/problem'
import { during, unwatched } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import type { Beam } from '../../physics/beam'
import { effectiveEnergy, signalSpectrum, waterMuOf } from '../../physics/beam-spectrum'
import { detectedSpectrum } from '../../physics/detected-spectrum'
import { findMaterial } from '../../physics/materials'
import { fittedCurve } from '../../solvers/fitted-curve'
import { overviewOf, OVERVIEW_SHARE, cutOutRegion, shadowOf, inShadow } from '../../solvers/region'
import { startImage } from '../../solvers/start-image'
import { attenuationImage, imageEnergySetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { beamsOf, needsSpectrum } from '../shared/spectrum-needs'
import { OSC_SETTINGS, runOsc, START_SHARE } from './osc-tv'

interface Physics {
  readonly beam: Beam
  /** Those that the user expects, or the usual ones. */
  readonly materials: readonly string[]
  readonly curve: CalibrationCurve
  /** The user has not said what the object is made of, so the curve may be fitted to it. */
  readonly adapts: boolean
}

type Settings = Values<typeof OSC_SETTINGS>

const modelOf = ({ device, scan }: Problem, { beam, materials, curve }: Physics) =>
  new SpectralModel(device, detectedSpectrum(beam, scan.geometry, { materials }), curve.effects)

/** The image at the reference energy, and the curve that it was made with. */
async function* solve(
  problem: Problem,
  settings: Settings,
  physics: Physics,
  outside?: OutsidePaths,
): Steps<{ image: DeviceArray; curve: CalibrationCurve }> {
  const start = yield* during(0, START_SHARE, startImage(problem, linearised(problem.scan).channels[0]))
  using spectral = modelOf(problem, physics)
  const water = waterMuOf(physics.beam)
  const curve = physics.adapts
    ? await fittedCurve(problem, start.image, { ...physics, spectral, water })
    : physics.curve
  const model = polychromaticRays(problem.device, spectral, curve, outside)
  return {
    curve,
    image: yield* during(
      START_SHARE,
      1,
      runOsc(problem, settings, { channel: problem.scan.channels[0], start, model }),
    ),
  }
}

/** What surrounds a region hardens the beam as well as weakening it, so the model is given its paths. */
async function* solveRegion(problem: Problem, settings: Settings, physics: Physics) {
  const { device } = problem
  const overview = overviewOf(problem)
  const coarse = solve(
    overview,
    { strength: 1, softenEdges: false, iterations: 3, subsets: 12, finalSubsets: 6 },
    physics,
  )
  const { image, curve } = yield* during(0, OVERVIEW_SHARE, unwatched(coarse))
  using outside = cutOutRegion(problem, image)
  using steepPart = device.map((x) => curve.steepPart(x.outside), { outside })
  using spectral = modelOf(overview, physics)
  using rays = polychromaticRays(device, spectral, curve)(outside)
  const whole = await shadowOf(problem, (projector) => projector.forward(outside))
  const steep = await shadowOf(problem, (projector) => projector.forward(steepPart))
  const alone = await shadowOf(problem, (projector) => rays.integrals(projector))
  const paths: OutsidePaths = (views) => ({
    whole: whole.upload(views),
    steep: steep.upload(views),
    alone: alone.upload(views),
  })
  const fine = solve(inShadow(problem, alone), settings, { ...physics, curve, adapts: false }, paths)
  return yield* during(OVERVIEW_SHARE, 1, fine)
}

/** Di Schiavi Trotta and others' OSC-TV-poly: beam hardening is modelled inside the forward projection. */
export const oscTvPoly = defineMethod({
  name: 'osc-tv-poly',
  title: 'Reduce beam hardening',
  summary:
    'Removes cupping and dark bands by modelling the tube spectrum and bowtie. Nothing has to be segmented or named.',
  iterative: true,
  polychromatic: true,
  takesOverview: () => true,
  settings: {
    keV: imageEnergySetting,
    ...OSC_SETTINGS,
    materials: {
      type: 'names',
      label: 'Expected materials',
      help: 'What the object is made of, if you know. It sharpens the correction.',
      automatic: 'water, bone and common metals',
    },
    curve: {
      type: 'choice',
      label: 'Calibration curve',
      help: 'How a voxel’s make-up is guessed: as a mixture of the nearest two materials, or by the paper’s polynomial over many minerals.',
      choices: ['mixtures', 'polynomial'],
      default: 'mixtures',
      advanced: true,
    },
  },
  refusal: needsSpectrum,
  waterInImage: ({ channels }) => waterMuOf(channels[0].beam!),

  async *run(problem, settings) {
    const { device } = problem
    const [beam] = beamsOf(problem)
    const reference = effectiveEnergy(beam)
    const mixtures = settings.curve === 'mixtures'
    const { keV = Math.round(reference), materials: names = mixtures ? USUAL_MATERIALS : undefined } = settings
    if (names?.length === 0) throw new UsageError('Name at least one material, or leave the setting out.')
    problem.chose({ keV, ...(names && { materials: names }) })

    const materials = names?.map((name) => findMaterial(name)) ?? lightMaterials()
    const physics = {
      beam,
      materials: names ?? [],
      curve: (mixtures ? mixtureCurve : polynomialCurve)(materials, reference, signalSpectrum(beam)),
      adapts: mixtures && names!.join() === USUAL_MATERIALS.join() && !problem.scan.projectedFrom,
    }
    const { image, curve } = yield* (problem.overview ? solveRegion : solve)(problem, settings, physics)
    return [
      attenuationImage(
        device.update(image, (x) => curve.at(keV, x.image), { image }),
        keV,
      ),
    ]
  },
})
