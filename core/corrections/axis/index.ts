import { degrees } from '../../base/numbers'
import type { CorrectionRecord } from '../../data/result/result'
import type { Channel } from '../../data/scan/scan'
import { coverageOf } from '../../geometry/coverage'
import type { Geometry } from '../../geometry/geometry'
import { estimateAxis, fitsClearlyBetter, isSure, turnedOtherWay, type AxisEstimate } from './estimate'
import { OPPOSING_ARC } from './opposite-rays'
import { mayTurnOtherWay } from './screen'

/** Opposite rays can agree well about an axis, and yet far better in the other direction. */
async function fitsBetterOtherWay(channel: Channel, geometry: Geometry, found: AxisEstimate, withRoll: boolean) {
  if (found.mismatch === undefined || !(await mayTurnOtherWay(channel, geometry, found.column))) return false
  return fitsClearlyBetter(await estimateAxis(turnedOtherWay(channel), geometry, withRoll), found, channel)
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

  const otherWay = await fitsBetterOtherWay(channel, geometry, found, withRoll)
  const sure = isSure(found) && !otherWay
  const evidence =
    mismatch === undefined
      ? 'it follows from the swing of the centre of mass'
      : `opposite rays differ by ${(100 * Math.sqrt(mismatch)).toFixed(1)}% of their spread`
  const verdict = sure
    ? `${evidence[0].toUpperCase()}${evidence.slice(1)}.`
    : otherWay
      ? 'This is unsure, since the views fit the other direction of rotation better.'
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
