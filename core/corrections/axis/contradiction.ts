import { degrees } from '../../base/numbers'
import type { Channel } from '../../data/scan/scan'
import type { Geometry } from '../../geometry/geometry'
import { estimateAxis, fitsClearlyBetter, isCheckable, turnedOtherWay, type AxisEstimate } from './estimate'
import { mayTurnOtherWay, suspicionsOf } from './screen'

/** What the views show in place of what was stated. */
export interface Contradiction {
  /** How many times smaller the mean square difference of opposite rays is in the other direction. */
  readonly otherWay?: number
  readonly column?: number
  readonly roll?: number
}

/** Keeps a fit, which takes long, while the user tries other axes. */
export type Remember = <T>(key: unknown, find: () => Promise<T>) => Promise<T>

/** Columns by which the axis, or by a roll the detector's corner, must be out before an image shows it. */
const HARMFUL = { axis: 0.5, roll: 0.75 }
/** A fit with a larger mismatch has not found the cause. */
const EXPLAINED = 0.05
/** Columns. */
const SAME_AXIS = 0.3

const explains = (fit?: AxisEstimate): fit is AxisEstimate => fit !== undefined && (fit.mismatch ?? 0) < EXPLAINED

/** The swing of the centre of mass is the weaker evidence. */
const isOut = ({ column, mismatch, uncertainty }: AxisEstimate, { centre }: Geometry): boolean =>
  Math.abs(column - centre[0]) > HARMFUL.axis + (mismatch === undefined ? 5 : 3) * uncertainty

function isRolled(
  fit: AxisEstimate,
  central: AxisEstimate | undefined,
  { columns, rows, roll = 0 }: Geometry,
): boolean {
  const least = degrees((2 * HARMFUL.roll) / Math.hypot(columns, rows))
  // A roll leaves the central row's axis where it is. Uneven shading of the detector pulls both.
  const isShaded = explains(central) && Math.abs(fit.column - central.column) > SAME_AXIS + 2 * central.uncertainty
  return !isShaded && Math.abs((fit.roll ?? roll) - roll) > least + 3 * (fit.rollUncertainty ?? 0)
}

/** Nothing where the views agree with the geometry, or cannot tell. */
export async function findContradiction(
  channel: Channel,
  geometry: Geometry,
  remember: Remember,
): Promise<Contradiction | undefined> {
  if (!isCheckable(channel, geometry)) return undefined
  const suspect = await suspicionsOf(channel, geometry)
  if (!suspect.direction && !suspect.axis && !suspect.roll) return undefined
  const turning = (reversed: boolean) => (reversed ? turnedOtherWay(channel) : channel)
  const fit = (reversed: boolean, withRoll: boolean) =>
    remember([reversed, withRoll, geometry.roll], () => estimateAxis(turning(reversed), geometry, withRoll))

  // A wrong axis hides the direction from a glance, and either hides a roll, so each gets a second glance.
  const stated = await fit(false, false)
  if (!stated) return undefined
  const mayBeReversed = stated.mismatch !== undefined && (await mayTurnOtherWay(channel, geometry, stated.column))
  const other = mayBeReversed ? await fit(true, false) : undefined
  const reversed = fitsClearlyBetter(other, stated, channel)
  const level = reversed ? other! : stated
  const centred: Geometry = { ...geometry, centre: [level.column, geometry.centre[1]] }
  const tall = (await suspicionsOf(turning(reversed), centred)).roll ? await fit(reversed, true) : undefined
  const rolled = explains(tall) && isRolled(tall, level, geometry) ? tall : undefined

  const best = rolled ?? level
  const found: Contradiction = {
    ...(reversed && { otherWay: stated.mismatch! / level.mismatch! }),
    ...(explains(best) && isOut(best, geometry) && { column: best.column }),
    ...(rolled && { roll: rolled.roll }),
  }
  return Object.keys(found).length > 0 ? found : undefined
}
