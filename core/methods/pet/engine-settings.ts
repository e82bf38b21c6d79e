import { clamp, rounded, sum } from '../../base/numbers'
import type { Measured } from '../../corrections/pet/measured'
import { centralBinSize, sliceCount, type Scanner } from '../../geometry/pet/scanner'
import type { EmissionMethod } from './method'
import { TIME_SETTINGS } from './time-settings'

const WIDTH = { type: 'number', unit: 'mm', min: 0, max: 50 } as const

const POST_FILTER = {
  ...WIDTH,
  label: 'Post-filter',
  help: 'The width (FWHM) of a Gaussian that smooths the finished image. 0 is none.',
} as const

const RESOLUTION = {
  ...WIDTH,
  label: 'Resolution model',
  help: 'The scanner’s blur (FWHM), which the method then undoes. Small lesions read higher, and edges may ring. 0 is none.',
  default: 0,
  advanced: true,
} as const

export const TIME_OF_FLIGHT = {
  type: 'boolean',
  label: 'Time of flight',
  help: 'Uses the timing of each coincidence, where the scan has it. Contrast comes sooner, and with less noise.',
  default: true,
  advanced: true,
} as const

const TIME_SIGN = {
  type: 'choice',
  label: 'Sign of the times',
  help: 'Whether the times of flight point to the end of a line that the file’s format says, or to the other.',
  choices: ['as-stated', 'reversed'],
  automatic: 'as stated, unless the data fit far better reversed',
  advanced: true,
} as const

export type TimeSign = (typeof TIME_SIGN.choices)[number]

export const SCATTER = {
  type: 'choice',
  label: 'Estimate scatter',
  help: 'Simulates the scatter of a scan that has attenuation and no scatter file. With if-asked, only where its scan file says "estimate".',
  choices: ['on', 'off', 'if-asked'],
  default: 'on',
  group: 'corrections',
} as const

/** Noise-equivalent counts for each voxel of the body, in an ordinary scan. */
const USUAL_COUNTS = 20

/** In mm. It widens slowly as counts fall, since lesions must still show. `radius` is that of the activity. */
export function defaultPostFilter(scanner: Scanner, { counts, background }: Measured['lines'], radius: number): number {
  const bin = centralBinSize(scanner)
  const equivalent = (sum(counts) - sum(background)) ** 2 / sum(counts)
  const voxels = Math.PI * Math.max(radius / bin, 1) ** 2 * sliceCount(scanner)
  return rounded(1.5 * bin * clamp(((USUAL_COUNTS * voxels) / equivalent) ** (1 / 8), 1, 2), 2)
}

/** Adds the settings that the engine applies around a method. */
export function withPetSettings(method: EmissionMethod): EmissionMethod {
  const postFilter = method.unpenalised
    ? { ...POST_FILTER, automatic: '1.5 bins, and up to 3 at low counts' }
    : { ...POST_FILTER, default: 0, advanced: true }
  return {
    ...method,
    settings: {
      ...method.settings,
      postFilter,
      resolution: RESOLUTION,
      scatter: SCATTER,
      timeOfFlight: TIME_OF_FLIGHT,
      timeSign: TIME_SIGN,
      ...TIME_SETTINGS,
    },
  }
}
