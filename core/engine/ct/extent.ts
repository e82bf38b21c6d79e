import { clamp } from '../../base/numbers'
import type { Log } from '../../corrections/correction'
import type { ObjectSupport } from '../../data/scan/object-support'
import type { Scan } from '../../data/scan/scan'
import { fieldRadius, isTomosynthesis } from '../../geometry/field-of-view'
import { trajectoryWarnings } from '../../geometry/trajectory'

/** How far past the field of view an iterative method may put an object that sticks out of it: least and most. */
const TRUNCATED_REACH = [1.3, 2] as const

/** On a narrow arc a cut-off object is the rule, and neither a fault nor mended. */
export const isTruncated = ({ geometry, channels }: Scan, support: ObjectSupport): boolean =>
  support.truncated && !isTomosynthesis(geometry, channels[0].angles)

/** Millimetres from the axis of the field of view and of what is solved for, and whether the views are to be extended. */
export function extentOf(scan: Scan, support: ObjectSupport, corrects: boolean, log: Log) {
  const field = fieldRadius(scan.geometry, scan.channels[0].angles)
  if (!corrects) return { field, reach: field, truncated: false }
  const truncated = isTruncated(scan, support)
  const guess = Math.round(support.reach)
  const summary = `The object was taken to go on to about ${guess} mm from the axis.`
  log.record('truncation', truncated ? { summary, reach: guess } : { summary: 'Nothing was extended.' })
  const reach = support.overhangs ? field * clamp((1.1 * support.reach) / field, ...TRUNCATED_REACH) : field
  return { field, reach, truncated }
}

/** What limits any reconstruction of this scan. */
export function scanWarnings(scan: Scan, support: ObjectSupport, extended = true): string[] {
  const outcome = extended
    ? 'What lies beyond is estimated, so values may be shifted, most of all near the edge of the image.'
    : 'Expect a bright rim and shifted values near the edge of the image.'
  return [
    ...trajectoryWarnings(scan.geometry, scan.channels[0].angles),
    ...(isTruncated(scan, support) ? [`The object reaches past the side of the detector. ${outcome}`] : []),
  ]
}
