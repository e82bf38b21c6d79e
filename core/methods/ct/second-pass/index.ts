import { attenuationImage } from '../../shared/common'
import { defineMethod } from '../../shared/method'
import { needsSpectrum } from '../../shared/spectrum-needs'
import { FBP_SETTINGS, fbpImage } from '../fbp'
import { oscTvPoly } from '../osc-tv-poly'
import { denseParts } from './dense-parts'
import { measuredHardening } from './in-images'

export const secondPassMethod = defineMethod({
  name: 'second-pass',
  title: 'Reduce beam hardening',
  summary:
    'Removes cupping and the dark bands between bones, and keeps the grain and sharpness of Standard. In a scanner’s images it removes only what is measured to be left.',
  iterative: false,
  polychromatic: true,
  implies: { boneCorrection: true },
  settings: {
    kernel: FBP_SETTINGS.kernel,
    window: FBP_SETTINGS.window,
    cutoff: FBP_SETTINGS.cutoff,
    iterate: {
      type: 'boolean',
      label: 'Iterate',
      help: 'Uses the slower polychromatic iterations in place of the second pass. They do better on metal and dense objects.',
      automatic: 'where the scan shows metal or a dense object',
      advanced: true,
    },
    share: {
      type: 'number',
      label: 'Hardening left',
      help: 'For a scanner’s images: the share of the hardening by bone that they still hold. It is 0 if the scanner removed it all.',
      min: 0,
      max: 2,
      automatic: 'measured in the images',
      advanced: true,
    },
  },
  rawOnly: ['kernel', 'window', 'cutoff', 'iterate'],
  previewSlices: 8,
  refusal: needsSpectrum,

  async handOver(problem, { iterate, kernel }) {
    const isRaw = !problem.scan.channels[0].waterCorrected
    const cause = iterate === undefined ? isRaw && (await denseParts(problem)) : iterate && 'As was asked'
    problem.chose({ iterate: Boolean(cause) })
    if (cause && kernel)
      problem.warn(`Iterations have no kernel, so “${kernel}” was left out. Turn Iterate off to keep it.`)
    const reason = `${cause}, ${iterate ? '' : 'so '}the spectrum was modelled in iterations, by ${oscTvPoly.name}.`
    return cause ? { method: oscTvPoly, reason } : undefined
  },

  async *run(problem, settings) {
    return [attenuationImage(yield* fbpImage(problem, settings))]
  },

  forImages: (problem, { share }) => measuredHardening(problem, share),
})
