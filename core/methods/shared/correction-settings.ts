import type { Schema } from '../../base/settings'
import { DATA_KINDS } from '../../data/scan/scan'

const group = 'corrections'
const off = { type: 'boolean', default: false, group } as const
const on = { ...off, default: true } as const
const region = { type: 'numbers', unit: 'mm', min: -1e5, max: 1e5, advanced: true, group } as const

/** Those that are on by default act only where the data show their fault. */
export const CORRECTION_SETTINGS = {
  axis: {
    type: 'number',
    label: 'Rotation axis',
    help: 'The detector column that the rotation axis falls on, counted from 0. A wrong one doubles every edge.',
    unit: 'column',
    min: -1e5,
    max: 1e5,
    automatic: 'from the file, or else found from the data',
    group,
  },
  roll: {
    type: 'number',
    label: 'Detector roll',
    help: 'How far the detector is turned in its own plane. A wrong one doubles edges in the top and bottom slices.',
    unit: '°',
    min: -45,
    max: 45,
    automatic: 'from the file',
    advanced: true,
    group,
  },
  align: { ...off, label: 'Find axis and roll', help: 'Finds both from the data, even where the file gives them.' },
  reverse: {
    ...off,
    label: 'Reverse the rotation',
    help: 'Takes the angles to run the other way from the first view. In a fan or cone, the wrong way smears all that lies off the axis.',
    advanced: true,
  },
  kind: {
    type: 'choice',
    label: 'Stored values',
    help: 'What the files hold: counts, transmission (air reads 1) or line integrals (air reads 0).',
    choices: DATA_KINDS,
    automatic: 'from the file',
    advanced: true,
    group,
  },
  faultyPixels: {
    ...on,
    label: 'Faulty pixels',
    help: 'Fills in stuck, hot and erratic pixels. Dead ones are always filled in.',
  },
  outliers: {
    ...off,
    label: 'Outliers',
    help: 'Removes specks that show in one view only, and draw straight streaks.',
  },
  starvedRays: {
    ...off,
    label: 'Starved rays',
    help: 'Pools readings of very few photons with their neighbours. It calms the streaks and shading behind shoulders and hips.',
  },
  rings: {
    ...off,
    label: 'Rings',
    help: 'Evens out the gain of the detector’s pixels, where it draws rings about the axis.',
  },
  openBeam: {
    ...on,
    label: 'Open beam',
    help: 'Scales each view so that the air beside the object reads 0, where the beam drifts or the flat does not match.',
  },
  truncation: {
    ...on,
    label: 'Truncation',
    help: 'Estimates what lies beyond the detector’s sides, where the object is too wide. It removes the bright rim.',
  },
  scatter: {
    ...off,
    label: 'Scatter',
    help: 'Subtracts the scatter of a wide beam, which cups the image. It is made for water and tissue at CT energies.',
  },
  scatterStrength: {
    type: 'number',
    label: 'Scatter strength',
    help: '1 suits a bare detector. Use about 0.2 behind an anti-scatter grid, or set it so that a water phantom reads flat.',
    min: 0,
    max: 5,
    default: 1,
    advanced: true,
    group,
  },
  metal: {
    ...off,
    label: 'Metal artefacts',
    help: 'Replaces the rays through implants by estimates, which removes most of their streaks.',
  },
  metalThreshold: {
    type: 'number',
    label: 'Metal from',
    help: 'What reads above this is metal.',
    unit: 'HU',
    min: 100,
    max: 1e6,
    automatic: 'at least 2500, above bone in this beam, and a quarter of the densest metal',
    advanced: true,
    group,
  },
  binning: {
    type: 'integer',
    label: 'Binning',
    help: 'Joins this many detector pixels along each side into one. It is quicker and quieter, and shows less detail.',
    min: 1,
    max: 32,
    default: 1,
    group,
  },
  crop: {
    type: 'numbers',
    label: 'Crop',
    help: 'Detector pixels to leave out at the left, right, top and bottom, such as those in the collimator’s shadow.',
    unit: 'pixels',
    min: 0,
    max: 1e5,
    automatic: 'none',
    advanced: true,
    group,
  },
} as const satisfies Schema

/** For a method with one image of attenuation. */
export const CALIBRATION_SETTINGS = {
  calibrate: {
    ...off,
    label: 'Calibrate HU',
    help: 'Makes water read 0 HU and air −1000 HU, as measured in the image. Giving a region switches it on.',
  },
  waterRegion: {
    ...region,
    label: 'Water region',
    help: 'Where water is: x, y and a radius, or x, y, z and a radius.',
    automatic: 'the commonest material',
  },
  airRegion: {
    ...region,
    label: 'Air region',
    help: 'Where air is, given in the same way.',
    automatic: 'the air around the object',
  },
} as const satisfies Schema
