import type { Settings } from '../methods/settings'

/** What decides whether a task suits a scan. */
export interface Traits {
  readonly data: 'projections' | 'tomosynthesis' | 'emission' | 'images'
  /** 1 where the views sample the detector's resolution in full, and 0 where the arc is too short for any count. */
  readonly sampling: number
}

/** A method, and the settings that make it do a task. */
export interface Choice {
  readonly method: string
  readonly settings?: Settings
}

/** A built-in protocol. */
export interface Task {
  readonly name: string
  readonly summary: string
  suits(traits: Traits): boolean
  /** It is the one to propose, ahead of those listed before it. */
  leads?(traits: Traits): boolean
  /** The first that can run on the scan is used. */
  readonly choices: readonly Choice[]
}

const by = (...methods: string[]): Choice[] => methods.map((method) => ({ method }))

const on =
  (...kinds: Traits['data'][]) =>
  ({ data }: Traits) =>
    kinds.includes(data)

const isCt = on('projections', 'images')

export const TASKS: readonly Task[] = [
  {
    name: 'View as it is',
    summary: 'The scanner’s images unchanged, to review, measure, compare or send.',
    suits: on('images'),
    choices: by('view'),
  },
  {
    name: 'SUV',
    summary: 'Activity as body-weight SUV. Check the weight, dose and times.',
    suits: on('images'),
    choices: by('suv'),
  },
  {
    name: 'Tomosynthesis',
    summary: 'Slices parallel to the detector, from a narrow arc.',
    suits: on('tomosynthesis'),
    choices: by('tomo-poly'),
  },
  {
    name: 'Standard',
    summary: 'The quickest, and right for most complete scans.',
    suits: on('projections', 'tomosynthesis'),
    choices: by('fbp', 'sirt', 'cgls'),
  },
  {
    name: 'Reduce beam hardening',
    summary: 'Removes cupping and the dark bands between dense parts.',
    suits: isCt,
    choices: by('osc-tv-poly', 'pwls-poly', 'blind-poly'),
  },
  {
    name: 'Iodine map',
    summary: 'Iodine in mg/ml, with virtual non-contrast and monoenergetic images.',
    suits: isCt,
    choices: by('dual-energy', 'spectral-linearized', 'decompose'),
  },
  {
    name: 'Low dose',
    summary: 'Less noise and fewer streaks, with edges kept sharp.',
    suits: isCt,
    choices: by('pwls', 'mpg', 'shifted-poisson', 'transmission-descent', 'osc-tv'),
  },
  {
    name: 'Few views',
    summary: 'Fills in what too few views, or too short an arc, leave out.',
    suits: ({ data, sampling }) => data === 'projections' && sampling < 0.5,
    leads: ({ sampling }) => sampling < 0.1,
    choices: by('pnpg', 'gpsr'),
  },
  {
    name: 'Density map',
    summary: 'Density in g/ml, of soft tissue and bone.',
    suits: on('projections'),
    choices: by('pwls-poly'),
  },
  {
    name: 'Tissue fractions',
    summary: 'How much of each voxel is fat, blood, contrast, bone or air.',
    suits: on('projections'),
    choices: by('multi-material'),
  },
  {
    name: 'PET',
    summary: 'Activity as the clinic knows it. The quickest.',
    suits: on('emission'),
    choices: by('osem'),
  },
  {
    name: 'PET, less noise',
    summary: 'Converged values with less noise, for short frames and small lesions.',
    suits: on('emission'),
    choices: by('bsrem', 'admm-em', 'pnpg', 'spiral', 'interior-point'),
  },
  {
    name: 'Y-90',
    summary: 'Unbiased totals from very few counts. Single voxels may be negative.',
    suits: on('emission'),
    choices: by('projection-nonneg'),
  },
  {
    name: 'Attenuation map',
    summary: 'The attenuation at 511 keV that the activity is corrected for.',
    suits: on('emission'),
    choices: by('attenuation'),
  },
]
