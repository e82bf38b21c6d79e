import { ROOT_FINDERS } from '../../costs/pet/lp-prox'
import { STOPPING_RULES } from '../../solvers/pet/spiral'
import { iterationsSetting, strengthSetting } from '../shared/common'
import { WAVELET_SETTINGS } from '../shared/wavelet-settings'

export const SPIRAL_SETTINGS = {
  iterations: iterationsSetting(50),
  strength: strengthSetting,
  penalty: {
    type: 'choice',
    label: 'Penalty',
    help: 'tv keeps organs flat and their edges sharp. wavelet and the partitions keep detail at several sizes. l1 and lp are for point sources on an empty background, and erase weak uptake.',
    choices: ['tv', 'wavelet', 'partition', 'partition-averaged', 'l1', 'lp'],
    default: 'tv',
  },
  ...WAVELET_SETTINGS,
  p: {
    type: 'number',
    label: 'Exponent',
    help: 'For the lp penalty. 0 counts the active voxels, and 1 is l1.',
    min: 0,
    max: 1,
    default: 0.05,
    advanced: true,
  },
  l1Start: {
    type: 'boolean',
    label: 'Start lp from l1',
    help: 'Runs the l1 penalty first, for as many iterations.',
    default: true,
    advanced: true,
  },
  rootFinder: {
    type: 'choice',
    label: 'Root finder',
    help: 'How the lp penalty solves for each voxel. All give the same image.',
    choices: Object.keys(ROOT_FINDERS) as (keyof typeof ROOT_FINDERS)[],
    default: 'newton',
    advanced: true,
  },
  descent: {
    type: 'choice',
    label: 'Descent',
    help: 'A step must end below the worst of the recent costs, or strictly below the last. none takes every step, as partition-averaged always does.',
    choices: ['recent', 'strict', 'none'],
    default: 'recent',
    advanced: true,
  },
  stopOn: {
    type: 'choice',
    label: 'Ends early on',
    help: 'What must settle for a run of over 50 iterations to end early: the image, the cost, or the optimality conditions.',
    choices: STOPPING_RULES,
    default: 'image',
    advanced: true,
  },
  accuracy: {
    type: 'choice',
    label: 'Inner accuracy',
    help: 'How closely the tv and wavelet penalties are solved in each iteration. tight is slower, and looks the same.',
    choices: ['loose', 'tight'],
    default: 'loose',
    advanced: true,
  },
} as const
