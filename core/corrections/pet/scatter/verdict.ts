import { rounded } from '../../../base/numbers'
import type { Acquisition } from '../../../data/pet/acquisition'
import type { EnergyResponse } from '../../../physics/compton'
import { USUAL_SCALE, type TailFit } from './tail-fit'

/** Those of today's scanners. A wide window belongs to older crystals, whose resolution is poor. */
export function responseOf({ energyWindow: window = [425, 650], energyResolution }: Acquisition): EnergyResponse {
  return { window, resolution: energyResolution ?? (window[0] >= 400 ? 0.12 : 0.2) }
}

/** Outside the first range the estimate is not used, and outside the second it is doubted. */
const SCALES = { possible: [0.25, 4], usual: [0.5, 2.5] } as const

/** No patient scatters more than this share of the counts. */
const MAX_FRACTION = 0.8

/** With a larger standard error, the usual scale has had a say. */
const NOISY = 0.25

/** Activity outside the body is worth a warning from this share of the counts. */
const MAX_STRAY = 0.01

const percent = (share: number) => `${rounded(100 * share, 2)}%`

export const showsNoScatter = ({ scale }: TailFit): boolean => scale < SCALES.possible[0]

/** What came of a fit. `net` is the prompts less the randoms, and `fraction` the estimate's share of that. */
export interface Outcome {
  readonly fit: TailFit
  readonly net: number
  readonly fraction: number
}

const CHECK = 'Check the energy window and the randoms, and that the attenuation image lies where the patient did.'

/** Why the estimate must not be used, if so. */
export function objectionTo({ fit, fraction }: Outcome, { energyWindow }: Acquisition): string | undefined {
  if (showsNoScatter(fit))
    return 'The lines beside the patient show no scatter, so none is taken out. The data seem to be corrected already, or simulated without it.'
  if (fit.error > NOISY && !energyWindow)
    return 'Scatter is not corrected, since the scan gives no energy window and too few counts lie beside the patient to scale an estimate. Give "energyWindow" in the scan file.'
  if (!(fit.scale <= SCALES.possible[1] && fraction <= MAX_FRACTION))
    return `The lines beside the patient hold more counts than scatter can explain, so scatter is not corrected and the image is not quantitative. ${CHECK}`
}

/** What a reader should know of an estimate that is used. */
export function doubtsOf({ fit, net }: Outcome, acquisition: Acquisition): string[] {
  const [low, high] = responseOf(acquisition).window
  return [
    !acquisition.energyWindow &&
      `The scan gives no energy window, so scatter is estimated for ${low} to ${high} keV. If that is not the scanner’s, give "energyWindow" in the scan file.`,
    fit.error > NOISY &&
      `Too few counts lie beside the patient to scale the scatter estimate, so it leans on the usual scale of ${USUAL_SCALE}. Values may be off by a tenth or more.`,
    (fit.scale < SCALES.usual[0] || fit.scale > SCALES.usual[1]) &&
      `The scatter estimate was scaled by ${rounded(fit.scale, 2)}, where ${SCALES.usual.join(' to ')} is usual. ${CHECK}`,
    fit.stray > MAX_STRAY * net &&
      `${percent(fit.stray / net)} of the counts come from outside the attenuation image’s outline, as from an arm that moved. They are left out of the scatter fit, and will read too low.`,
    fit.flat &&
      'The lines beside the patient hold an even background that is not scatter, and it stays in the image. Check that the randoms are given, and belong to this scan.',
  ].filter((doubt) => doubt !== false)
}

export function summaryOf({ fit, fraction }: Outcome, { window, resolution }: EnergyResponse): string {
  return `Scatter is ${percent(fraction)} of the counts: single scatter for ${window.join(' to ')} keV and a resolution of ${rounded(100 * resolution, 3)}%, scaled by ${rounded(fit.scale, 3)}.`
}
