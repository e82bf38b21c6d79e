import { UsageError } from '../../base/errors'
import { linearised } from '../../corrections/linearise'
import { lightMaterials, mixtureCurve, polynomialCurve, USUAL_MATERIALS } from '../../costs/calibration-curve'
import { polychromaticRays } from '../../costs/polychromatic-rays'
import { SpectralModel } from '../../costs/spectral-model'
import { effectiveEnergy, signalSpectrum, waterMuOf } from '../../physics/beam-spectrum'
import { detectedSpectrum } from '../../physics/detected-spectrum'
import { findMaterial } from '../../physics/materials'
import { attenuationImage, imageEnergySetting } from '../shared/common'
import { defineMethod } from '../shared/method'
import { beamsOf, needsSpectrum } from '../shared/spectrum-needs'
import { OSC_SETTINGS, runOsc } from './osc-tv'

/** Di Schiavi Trotta and others' OSC-TV-poly: beam hardening is modelled inside the forward projection. */
export const oscTvPoly = defineMethod({
  name: 'osc-tv-poly',
  title: 'Reduce beam hardening',
  summary:
    'Removes cupping and dark bands by modelling the tube spectrum and bowtie. Nothing has to be segmented or named.',
  iterative: true,
  polychromatic: true,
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
    const { device, scan } = problem
    const [beam] = beamsOf(problem)
    const reference = effectiveEnergy(beam)
    const mixtures = settings.curve === 'mixtures'
    const { keV = Math.round(reference), materials: names = mixtures ? USUAL_MATERIALS : undefined } = settings
    if (names?.length === 0) throw new UsageError('Name at least one material, or leave the setting out.')
    problem.chose({ keV, ...(names && { materials: names }) })

    const materials = names?.map((name) => findMaterial(name)) ?? lightMaterials()
    const curve = (mixtures ? mixtureCurve : polynomialCurve)(materials, reference, signalSpectrum(beam))
    using spectral = new SpectralModel(
      device,
      detectedSpectrum(beam, scan.geometry, { materials: names ?? [] }),
      curve.effects,
    )
    const model = polychromaticRays(device, spectral, curve)
    const image = yield* runOsc(problem, settings, {
      channel: scan.channels[0],
      linear: linearised(scan).channels[0],
      model,
    })
    return [
      attenuationImage(
        device.update(image, (x) => curve.at(keV, x.image), { image }),
        keV,
      ),
    ]
  },
})
