import type { Log } from '../corrections/correction'
import { fieldRadius, isTomosynthesis } from '../geometry/field-of-view'
import { clamp } from '../numbers'
import type { Scan } from '../scan/scan'
import type { Shadow } from './shadow'

/** How far past the field of view an iterative method may put an object that sticks out of it: least and most. */
const TRUNCATED_REACH = [1.3, 2] as const

/** On a narrow arc a cut-off object is the rule, and neither a fault nor mended. */
export const isTruncated = ({ geometry, channels }: Scan, shadow: Shadow): boolean =>
  shadow.truncated && !isTomosynthesis(geometry, channels[0].angles)

/** Millimetres from the axis of the field of view and of what is solved for, and whether the views are to be extended. */
export function extentOf(scan: Scan, shadow: Shadow, corrects: boolean, log: Log) {
  const field = fieldRadius(scan.geometry, scan.channels[0].angles)
  if (!corrects) return { field, reach: field, truncated: false }
  const truncated = isTruncated(scan, shadow)
  const guess = Math.round(shadow.reach)
  const summary = `The object was taken to go on to about ${guess} mm from the axis.`
  log.record('truncation', truncated ? { summary, reach: guess } : { summary: 'Nothing was extended.' })
  const reach = shadow.truncated ? field * clamp((1.1 * shadow.reach) / field, ...TRUNCATED_REACH) : field
  return { field, reach, truncated }
}
