import type { Gaps } from '../../data/pet/sinogram'
import type { Scanner } from '../../geometry/pet/scanner'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'
import type { Header } from './interfile'

interface Model extends Pick<Scanner, 'name' | 'rings' | 'crystals' | 'ringSpacing'> {
  readonly names: RegExp
  readonly innerRadius: number
  readonly binSize: number
  readonly viewOffset?: number
  /** The mean depth of interaction. */
  readonly depth?: number
  readonly energyResolution?: number
  readonly gaps?: Gaps
  /** The usual time bins, and how many of the scanner's finest each one sums. */
  readonly timing?: TimeOfFlight & { readonly mashing: number }
}

/** In mm, for a model that gives none. */
export const USUAL_DEPTH = 7

/** For headers that name their scanner and leave out its sizes. The figures are those that STIR lists. */
// prettier-ignore
const MODELS: readonly Model[] = [
  { name: 'Siemens mMR', names: /^(2008|(siemens)?mmr)$/, rings: 64, crystals: 504, innerRadius: 328, ringSpacing: 4.0625, binSize: 2.08626, energyResolution: 0.145, gaps: { gapEvery: 9 } },
  { name: 'Siemens mCT', names: /^(1104|1094|2011|(siemens)?mct)$/, rings: 55, crystals: 672, innerRadius: 421, ringSpacing: 4.054, binSize: 2.005,
    gaps: { gapEvery: 14, gapRingEvery: 14 }, timing: { bins: 13, width: 312, resolution: 555, mashing: 1 } },
  { name: 'Siemens Vision 600', names: /^(1208|(siemens)?vision(600)?)$/, rings: 80, crystals: 798, innerRadius: 410, ringSpacing: 3.29114, binSize: 1.6, viewOffset: 1.856,
    gaps: { gapEvery: 21 }, timing: { bins: 33, width: 143.231, resolution: 214, mashing: 8 } },
  { name: 'Siemens Quadra', names: /^(1232|(siemens)?quadra)$/, rings: 323, crystals: 798, innerRadius: 410, ringSpacing: 3.29114, binSize: 1.6, viewOffset: 1.856,
    gaps: { gapEvery: 21, gapRingEvery: 81 }, timing: { bins: 33, width: 143.231, resolution: 214, mashing: 8 } },
  { name: 'GE Signa PET/MR', names: /^((ge)?signapet\/mr|pet\/mrsigna)$/, rings: 45, crystals: 448, innerRadius: 311.8, ringSpacing: 5.56, binSize: 2.01565, viewOffset: -5.23,
    depth: 8.5, timing: { bins: 27, width: 169.26, resolution: 390, mashing: 13 } },
  { name: 'ECAT 921', names: /^(ecat921|(ecat)?exact)$/, rings: 24, crystals: 384, innerRadius: 412.5, ringSpacing: 6.75, binSize: 3.375 },
  { name: 'ECAT 931', names: /^ecat931$/, rings: 8, crystals: 512, innerRadius: 510, ringSpacing: 13.5, binSize: 3.129 },
  { name: 'ECAT 953', names: /^ecat953$/, rings: 16, crystals: 384, innerRadius: 382.5, ringSpacing: 6.75, binSize: 3.12932 },
  { name: 'ECAT HR+', names: /^ecat(962|hr\+)$/, rings: 32, crystals: 576, innerRadius: 412, ringSpacing: 4.85, binSize: 2.25 },
  { name: 'PRT-1', names: /^(prt-1|rpt)$/, rings: 16, crystals: 384, innerRadius: 373, ringSpacing: 6.75, binSize: 3.1088 },
]

export const modelOf = (header: Header): Model | undefined =>
  MODELS.find(({ names }) =>
    [header.word('scanner type'), header.word('originating system')].some((name) => names.test(name)),
  )
