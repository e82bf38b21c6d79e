import { listed } from '../../core/base/names'
import { beyondLimits, FIGURE_NAMES, type WaterCheck } from '../../core/data/review/water-limits'
import { inHu } from './calibration-wording'

// What the command line and the app both say of a water check.

export const FIGURE_TITLES = { waterHu: 'Water', noiseHu: 'Noise', uniformityHu: 'Uniformity' }

export function figureRows(check: WaterCheck) {
  const beyond = beyondLimits(check, check.limits)
  return FIGURE_NAMES.map((name) => {
    const limit = check.limits[name]
    return {
      label: FIGURE_TITLES[name],
      // A value just over its limit must not be printed as the limit itself.
      value:
        beyond.includes(name) && Math.abs(check[name]) < limit! + 0.05
          ? `${check[name].toFixed(2)} HU`
          : inHu(check[name]),
      limit: limit === undefined ? 'none set' : name === 'waterHu' ? `0 ± ${limit} HU` : `at most ${limit} HU`,
      verdict: limit === undefined ? '' : beyond.includes(name) ? 'Fail' : 'Pass',
    }
  })
}

export function verdictText(check: WaterCheck): string {
  const names = beyondLimits(check, check.limits).map((name) => FIGURE_TITLES[name].toLowerCase())
  if (names.length === 0) return 'Passed.'
  return (
    `Failed: ${listed(names)} ${names.length > 1 ? 'are' : 'is'} beyond the limit. Centre the phantom, run the ` +
    'scanner’s air calibration and scan again. If it still fails, tell your physicist before you scan patients.'
  )
}

export const techniqueText = ({ technique, mAs }: WaterCheck): string =>
  [technique, mAs && `${mAs} mAs`].filter(Boolean).join(', ')
