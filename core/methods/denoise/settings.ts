import type { Settings } from '../../base/settings'

export const MODEL_SETTINGS = {
  denoiseModel: {
    type: 'text',
    isFile: true,
    label: 'Denoising model',
    help: 'The path of your own ONNX file. It takes one float32 image or volume, and gives one of the same size.',
    automatic: 'the model that comes with Sinoptic',
    advanced: true,
  },
  denoiseUnit: {
    type: 'choice',
    label: 'Model’s unit',
    help: 'What your own model was trained on: HU, 1/mm, each image scaled from 0 to 1, or multiples of its noise.',
    choices: ['hu', 'mu', '0-1', 'noise'],
    automatic: 'hu',
    advanced: true,
  },
} as const

export const DENOISE_SETTINGS = {
  denoise: {
    type: 'boolean',
    label: 'Learned denoising',
    help: 'A neural network takes noise out of the finished image. It can also take out or invent faint detail.',
    default: false,
  },
  ...MODEL_SETTINGS,
} as const

/** The method that has the model as its prior. */
export const LEARNED_PRIOR = 'learned-prior'

/** Whether a learned model shaped a result. */
export const isLearned = ({ method, settings }: { method: string; settings: Settings }): boolean =>
  settings.denoise === true || method === LEARNED_PRIOR
