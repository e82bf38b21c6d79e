import { rounded } from '../../base/numbers'
import type { Channel } from '../../data/scan/scan'
import { coverageOf } from '../../geometry/coverage'
import type { Geometry } from '../../geometry/geometry'
import { isHelical } from '../../geometry/helix'
import { fitCentreOfMass } from './centre-of-mass'
import { fitOppositeRays, MIN_ROWS, OPPOSING_ARC, type Fit } from './opposite-rays'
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

/** Before a fixed detector, a shift of the axis only moves the image. */
export const isCheckable = ({ angles }: Channel, { type, columns }: Geometry): boolean =>
  type !== 'tomosynthesis' && columns >= 16 && angles.length >= 8

export const isSure = ({ mismatch = 0, uncertainty }: AxisEstimate) => mismatch < UNSURE && uncertainty < 1

const estimateOf = ({ column, roll, mismatch, uncertainty }: Fit, withRoll: boolean): AxisEstimate => ({
  column: Math.round(100 * column) / 100,
  uncertainty: rounded(uncertainty.column, 2),
  mismatch,
  ...(withRoll && { roll: Math.round(1000 * roll) / 1000, rollUncertainty: rounded(uncertainty.roll, 2) }),
})

/**
 * Nothing where the data do not tell. The roll is looked for if `withRoll` is set, or if the central rows leave the axis
 * unsure.
 */
export async function estimateAxis(
  channel: Channel,
  geometry: Geometry,
  withRoll = false,
): Promise<AxisEstimate | undefined> {
  const { type, rows, roll = 0 } = geometry
  if (!isCheckable(channel, geometry)) return undefined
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

/** The same views, with their angles mirrored about `pivot`. */
export const turnedOtherWay = (channel: Channel, pivot = channel.angles[0]): Channel => ({
  ...channel,
  angles: channel.angles.map((angle) => 2 * pivot - angle),
})

/** Mismatches below this are rounding. */
const NEGLIGIBLE = 1e-6
/** Above this, a fit is no fit, however it compares. */
const POOR = 0.2

/** Of two directions. An open arc has fewer opposite rays, and other ones each way, so it takes more to tell. */
export function fitsClearlyBetter(
  one: AxisEstimate | undefined,
  other: AxisEstimate | undefined,
  { angles }: Channel,
): boolean {
  const [better, worse] = [one, other].map((fit) => (fit?.mismatch ?? NaN) + NEGLIGIBLE)
  return better < POOR && better < (coverageOf(angles).arc === 360 ? 0.8 : 0.5) * worse
}
