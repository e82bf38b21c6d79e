import type { Settings } from '../../base/settings'
import { TIME_SETTINGS, STORED_FRAMES } from '../../methods/pet/time-settings'

/** What decides whether a task suits a scan. */
export interface Traits {
  readonly data: 'projections' | 'tomosynthesis' | 'emission' | 'images'
  /** 1 where the views sample the detector's resolution in full, and 0 where the arc is too short for any count. */
  readonly sampling: number
  /** The projections are counts, with their open beam. */
  readonly counts: boolean
  /** The projections' beam is known, so water can be corrected. */
  readonly beam: boolean
  /** A PET sinogram has several time frames. */
  readonly framed: boolean
}

/** A method, and the settings that make it do a task. */
export interface Choice {
  readonly method: string
  readonly settings?: Settings
  /** More settings, where the projections' beam is known. */
  readonly withBeam?: Settings
  /** In place of the task's summary, where this method does less than that promises. */
  readonly caveat?: string
  when?(traits: Traits): boolean
}

/** A built-in protocol. */
export interface Task {
  readonly name: string
  readonly summary: string
  suits(traits: Traits): boolean
  /** It is the one to propose, ahead of those listed before it. */
  leads?(traits: Traits): boolean
  /** Settings that the user should see at once. */
  readonly asks?: readonly string[]
  /** The first that can run on the scan is used. */
  readonly choices: readonly Choice[]
}

const by = (...methods: string[]): Choice[] => methods.map((method) => ({ method }))

const on =
  (...kinds: Traits['data'][]) =>
  ({ data }: Traits) =>
    kinds.includes(data)

const TIMES = Object.keys(TIME_SETTINGS)

const isCt = on('projections', 'images')

/** With fewer views, filtered back projection streaks, and iterations do better. */
const isWellSampled = ({ sampling }: Traits) => sampling >= 0.25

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
    asks: ['kernel'],
    choices: by('fbp', 'sirt', 'cgls'),
  },
  {
    name: 'Reduce beam hardening',
    summary: 'Removes cupping and the dark bands between dense parts.',
    suits: isCt,
    asks: ['kernel'],
    choices: [
      { method: 'second-pass', when: isWellSampled },
      ...by('osc-tv-poly', 'pwls-poly'),
      {
        method: 'blind-poly',
        caveat: 'With no spectrum, this suits only an object of one material. For a patient, give the spectrum first.',
      },
    ],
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
    asks: ['kernel'],
    choices: [
      {
        method: 'adaptive-filter',
        when: (traits) => isWellSampled(traits) && traits.counts,
        settings: { starvedRays: true },
        withBeam: { boneCorrection: true },
      },
      {
        method: 'adaptive-filter',
        when: (traits) => isWellSampled(traits) && !traits.counts,
        withBeam: { boneCorrection: true },
      },
      { method: 'shifted-poisson', when: ({ counts }) => counts },
      ...by('pwls', 'mpg', 'transmission-descent', 'osc-tv', 'learned-prior'),
    ],
  },
  {
    name: 'Few views',
    summary: 'Fills in what too few views, or too short an arc, leave out.',
    suits: ({ data, sampling }) => data === 'projections' && sampling < 0.5,
    leads: ({ sampling }) => sampling < 0.1,
    choices: by('pnpg', 'gpsr'),
  },
  {
    name: 'Reduce metal artefacts',
    summary: 'Removes most of the streaks from implants.',
    suits: isCt,
    asks: ['kernel'],
    choices: [{ method: 'nmar' }, ...['fbp', 'pwls'].map((method) => ({ method, settings: { metal: true } }))],
  },
  {
    name: 'Even resolution',
    summary: 'The same sharpness everywhere and in every direction, as many millimetres as you ask for.',
    suits: on('projections'),
    asks: ['fwhm'],
    choices: [{ method: 'pwls', settings: { penalty: 'uniform-resolution' } }],
  },
  {
    name: 'Undo blur',
    summary: 'Undoes a known blur, and ignores readings that are plainly wrong.',
    suits: isCt,
    asks: ['blur'],
    choices: by('robust-newton'),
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
    asks: TIMES,
    choices: by('osem'),
  },
  {
    name: 'PET, every frame',
    summary: 'A dynamic series of the time frames that the scan holds, corrected for decay to its start.',
    suits: ({ framed }) => framed,
    leads: ({ framed }) => framed,
    asks: TIMES,
    choices: [{ method: 'osem', settings: { frames: STORED_FRAMES } }],
  },
  {
    name: 'PET, less noise',
    summary: 'Converged values with less noise, for short frames and small lesions.',
    suits: on('emission'),
    asks: TIMES,
    choices: by('bsrem', 'admm-em', 'pnpg', 'spiral', 'interior-point', 'robust-newton'),
  },
  {
    name: 'Y-90',
    summary: 'Unbiased totals from very few counts. Single voxels may be negative.',
    suits: on('emission'),
    asks: TIMES,
    choices: by('projection-nonneg'),
  },
  {
    name: 'Attenuation map',
    summary: 'The attenuation at 511 keV that the activity is corrected for.',
    suits: on('emission'),
    choices: by('attenuation'),
  },
]
