import type { Values } from '../../../base/settings'
import { HIGHEST_KEV, LOWEST_KEV } from '../../../physics/elements'
import { spectralSmoothingSetting, MATERIAL_SETTINGS } from '../settings'
import { TRIPLET_MATERIALS } from '../triplets'

function automatic<S extends { default: unknown }>({ default: _, ...setting }: S, how: string) {
  return { ...setting, automatic: how }
}

const DECOMPOSE_SETTINGS = {
  materials: automatic(
    MATERIAL_SETTINGS.materials,
    `those of the basis table, else water,iodine; for triplets ${TRIPLET_MATERIALS.join(',')}`,
  ),
  keV: MATERIAL_SETTINGS.keV,
  maps: MATERIAL_SETTINGS.maps,
  solver: {
    type: 'choice',
    label: 'Solver',
    help:
      'Least squares is unbiased, but noise and fat read below zero. Non-negative allows no amount below zero. ' +
      'Triplets find three of many materials in each voxel from only two energies.',
    choices: ['least-squares', 'non-negative', 'triplets'],
    automatic: 'least-squares for two materials in CT images, else non-negative',
  },
  strength: automatic(spectralSmoothingSetting, '1, but 0 with a basis table for images that are not in HU'),
  amounts: automatic(MATERIAL_SETTINGS.amounts, 'fraction for triplets, else concentration'),
  median: {
    type: 'boolean',
    label: 'Median filter',
    help: 'Passes each material’s map through a 3 x 3 median. Fractions then no longer sum to exactly 1.',
    default: false,
    advanced: true,
  },
  energies: {
    type: 'numbers',
    label: 'Energies of the images',
    help: 'For monoenergetic images: the energy of each, in order.',
    unit: 'keV',
    min: LOWEST_KEV,
    max: HIGHEST_KEV,
    automatic: 'from the images',
    advanced: true,
  },
  kVp: {
    type: 'numbers',
    label: 'Tube voltages',
    help: 'For ordinary CT images: the voltage of each, in order.',
    unit: 'kV',
    min: 20,
    max: 300,
    automatic: 'from the images',
    advanced: true,
  },
  tin: {
    type: 'numbers',
    label: 'Tin filters',
    help: 'The thickness of tin in the beam of each image, in order.',
    unit: 'mm',
    min: 0,
    max: 5,
    automatic: 'a usual one where the header names tin',
    advanced: true,
  },
  diameter: {
    type: 'number',
    label: 'Patient’s size',
    help: 'The diameter of water that hardens the beams as the patient does. It matters only with tube voltages.',
    unit: 'mm',
    min: 0,
    max: 600,
    automatic: 'measured on the first image',
    advanced: true,
  },
  values: {
    type: 'choice',
    label: 'Values of the images',
    help: 'What the images hold: HU, or attenuation in 1/mm or 1/cm.',
    choices: ['hu', '1/mm', '1/cm'],
    automatic: 'from the files, else hu if air reads near -1000, else 1/mm',
    advanced: true,
  },
} as const

export type DecomposeSettings = Values<typeof DECOMPOSE_SETTINGS>

/** Listed beside the methods, though it starts from images and has a command of its own. */
export const DECOMPOSE = {
  name: 'decompose',
  title: 'Material maps from images',
  summary:
    'Separates materials in images taken at two or more energies, such as a scanner’s dual-energy pair. ' +
    'It is run by "sinoptic decompose".',
  settings: DECOMPOSE_SETTINGS,
} as const
