import type { Values } from '../../base/settings'
import { USUAL_THRESHOLD } from '../../costs/talwar'
import { iterationsSetting, strengthSetting } from './common'

/** What the method takes for both emission data and blurred frames. */
export const robustSettings = (iterations: number) =>
  ({
    iterations: {
      ...iterationsSetting(iterations),
      help: 'The most Newton steps. Each takes several passes through the data.',
    },
    strength: strengthSetting,
    threshold: {
      type: 'number',
      label: 'Outlier limit',
      help: 'Readings farther than this from the fit are ignored. A very high limit keeps them all.',
      unit: 'standard deviations',
      min: 1,
      max: 1e6,
      default: USUAL_THRESHOLD,
      advanced: true,
    },
    penaltyWeight: {
      type: 'number',
      label: 'Penalty weight',
      help: 'The weight at a strength of 1, relative to the data’s. Giving that of a like scan saves most of the time.',
      min: 0,
      max: 1e9,
      automatic: 'by cross-validation',
      advanced: true,
    },
    precondition: {
      type: 'boolean',
      label: 'Preconditioner',
      help: 'It reaches the same image in fewer passes.',
      default: true,
      advanced: true,
    },
  }) as const

export type RobustSettings = Values<ReturnType<typeof robustSettings>>

/** Noise alone puts 0.5% of readings past the usual limit. */
export function rejectionNote(share: number): string | undefined {
  if (share < 0.01) return undefined
  const advice = share > 0.15 ? ' So many suggest too much smoothing, or more noise than the counts explain.' : ''
  return `${(100 * share).toFixed(1)}% of the readings were ignored as outliers. Noise alone accounts for up to 0.5%.${advice}`
}
