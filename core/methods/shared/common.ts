import { withoutRinging } from '../../costs/operators/edge-ringing'
import type { DeviceMap, Problem } from '../../data/problem'
import type { DeviceArray } from '../../device/array'

// Settings and results that several methods share.

const ITERATIONS = {
  type: 'integer',
  label: 'Iterations',
  help: 'Passes through the data. More take longer and come closer to the final image.',
  min: 1,
  max: 100_000,
} as const

export const iterationsSetting = (count: number) => ({ ...ITERATIONS, default: count })

/** For ordered subsets, where it is the number of updates that counts. */
export const automaticIterationsSetting = { ...ITERATIONS, automatic: 'more where there are few views' } as const

export const iterationsFor = (updates: number, subsets: number): number => Math.max(Math.ceil(updates / subsets), 4)

export const subsetsSetting = {
  type: 'integer',
  label: 'Subsets',
  help: 'Groups of views that each update the image. More are faster; one is slow but never lets the cost rise.',
  min: 1,
  max: 4096,
  automatic: 'from the number of views',
  advanced: true,
} as const

export const strengthSetting = {
  type: 'number',
  label: 'Smoothing',
  help: 'Relative to what suits this scan’s noise and sampling. Above 1 is smoother, below 1 sharper, and 0 is none.',
  min: 0,
  max: 1000,
  default: 1,
} as const

export const softenEdgesSetting = {
  type: 'boolean',
  label: 'Remove ringing',
  help: 'Evens out the bright and dark lines beside the sharpest edges of bone, metal and skin. It does nothing where smoothing is 0.',
  default: true,
  advanced: true,
} as const

/** Takes over `image`, whose object has the value `level`. */
export const softened = (
  problem: Problem,
  { softenEdges, strength }: { softenEdges: boolean; strength: number },
  image: DeviceArray,
  level: number,
): DeviceArray => (softenEdges && strength > 0 ? withoutRinging(problem, image, level) : image)

export const noiseSetting = {
  type: 'number',
  label: 'Noise',
  help: 'The standard deviation that the smoothing is sized for.',
  unit: '1/mm',
  min: 0,
  max: 1e6,
  automatic: 'measured on a filtered back projection',
  advanced: true,
} as const

export const attenuationImage = (values: DeviceArray, keV?: number): DeviceMap => ({
  name: 'image',
  quantity: { kind: 'attenuation', keV },
  values,
})

export const imageEnergySetting = {
  type: 'number',
  label: 'Image energy',
  help: 'The image shows attenuation at this one energy.',
  unit: 'keV',
  min: 5,
  max: 500,
  automatic: 'the mean energy that the detector sees',
} as const
