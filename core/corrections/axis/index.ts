import { degrees, rounded } from '../../base/numbers'
import type { CorrectionRecord } from '../../data/result/result'
import type { Channel } from '../../data/scan/scan'
import { coverageOf } from '../../geometry/coverage'
import type { Geometry } from '../../geometry/geometry'
import { isHelical } from '../../geometry/helix'
import { fitCentreOfMass } from './centre-of-mass'
import { fitOppositeRays, type Fit } from './opposite-rays'
import { stackOf } from './view-stack'

export interface AxisEstimate {
  readonly column: number
  /** A standard error, in columns. */
  readonly uncertainty: number
  /** The opposite rays' mean square difference, as a share of their variance. Absent where they were not used. */
  readonly mismatch?: number
  /** Degrees, where it was looked for. */
  readonly roll?: number
  readonly rollUncertainty?: number
}

/** Above this mismatch of opposite rays, something besides the axis is wrong. */
const UNSURE = 0.02
/** Degrees. A shorter arc has no opposite rays. */
const OPPOSING_ARC = 178
/** Fewer rows than this show too little of a roll. */
const MIN_ROWS = 8

const isSure = ({ mismatch = 0, uncertainty }: AxisEstimate) => mismatch < UNSURE && uncertainty < 1

const estimateOf = ({ column, roll, mismatch, uncertainty }: Fit, withRoll: boolean): AxisEstimate => ({
  column: Math.round(100 * column) / 100,
  uncertainty: rounded(uncertainty.column, 2),
  mismatch,
  ...(withRoll && { roll: Math.round(1000 * roll) / 1000, rollUncertainty: rounded(uncertainty.roll, 2) }),
})

/**
 * Nothing where the data do not tell: before a fixed detector, a shift of the axis only moves the image. The roll is
 * looked for if `withRoll` is set, or if the central rows leave the axis unsure.
 */
export async function estimateAxis(
  channel: Channel,
  geometry: Geometry,
  withRoll = false,
): Promise<AxisEstimate | undefined> {
  const { type, rows, columns, roll = 0 } = geometry
  if (type === 'tomosynthesis' || columns < 16 || channel.angles.length < 8) return undefined
  const { arc } = coverageOf(channel.angles)
  async function byMass(): Promise<AxisEstimate | undefined> {
    const found = fitCentreOfMass(await stackOf(channel, geometry, false))
    return found && { column: Math.round(100 * found.column) / 100, uncertainty: rounded(found.uncertainty, 2) }
  }
  if (arc < OPPOSING_ARC) return byMass()
  async function fit(tall: boolean, rolling: boolean) {
    const found = fitOppositeRays(await stackOf(channel, geometry, tall), roll, rolling)
    return found && estimateOf(found, rolling)
  }
  const tall = rows >= MIN_ROWS
  if (tall && withRoll) return fit(true, true)
  const central = await fit(isHelical(geometry) || (tall && roll !== 0), false)
  if (central && isSure(central)) return central
  const whole = tall ? await fit(true, geometry.roll === undefined) : undefined
  const best = central && !(whole && whole.mismatch! < central.mismatch!) ? central : whole
  if (type !== 'parallel' || arc > 190 || (best && isSure(best))) return best
  // Half a turn has opposite rays only in its end views, which noise can swamp. The centre of mass uses all.
  const swing = await byMass()
  return swing && isSure(swing) ? swing : best
}

/** The geometry with what the data show of its axis, and a record of how sure that is. */
export async function aligned(
  channel: Channel,
  geometry: Geometry,
  withRoll = false,
): Promise<{ geometry: Geometry; alignment: CorrectionRecord & { sure: boolean } }> {
  const found = await estimateAxis(channel, geometry, withRoll)
  const [given, row] = geometry.centre
  const kept = `so ${2 * given + 1 === geometry.columns ? `the middle column (${given})` : `column ${given}`} was taken`
  if (!found)
    return {
      geometry,
      alignment: { summary: `The rotation axis cannot be found from this scan, ${kept}.`, sure: false },
    }
  const { column, uncertainty, mismatch, roll, rollUncertainty = 0 } = found
  const place = `column ${column} ± ${uncertainty}`
  if (
    coverageOf(channel.angles).arc < OPPOSING_ARC &&
    uncertainty > 0.5 &&
    Math.abs(column - given) < 3 * uncertainty
  ) {
    const summary = `This short arc shows the rotation axis only roughly, at ${place}, ${kept}.`
    return { geometry, alignment: { summary, sure: false, ...found } }
  }

  const sure = isSure(found)
  const evidence =
    mismatch === undefined
      ? 'it follows from the swing of the centre of mass'
      : `opposite rays differ by ${(100 * Math.sqrt(mismatch)).toFixed(1)}% of their spread`
  const verdict = sure
    ? `The fit is good: ${evidence}.`
    : `This is unsure: ${evidence}. Check the image, and the direction of the angles.`
  // A roll that moves no pixel by a quarter is not worth the blur of resampling.
  const least = Math.max(2 * rollUncertainty, degrees(0.5 / Math.hypot(geometry.columns, geometry.rows)))
  const rolled = roll !== undefined && Math.abs(roll - (geometry.roll ?? 0)) > least
  const ofRoll =
    roll === undefined
      ? ''
      : ` The detector’s roll reads ${roll}° ± ${rollUncertainty}°, ${rolled ? 'and was corrected' : `so it stays at ${geometry.roll ?? 0}°`}.`
  return {
    geometry: { ...geometry, centre: [column, row], ...(rolled && { roll }) },
    alignment: { summary: `The rotation axis was estimated at ${place}. ${verdict}${ofRoll}`, sure, ...found },
  }
}
