import { degrees, extremes, radians } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import { codeOf, positiveOf, textsOf } from '../../dicom-in/values'
import { isColumn, lengthsOf, pixelSizeIn, statedAngle, type Layout, type Series } from './poses'

export const hasFixedDetector = (header: Attributes): boolean => codeOf(header.Modality) === 'MG' || isColumn(header)

/** A source that moves over a fixed detector: on an arc for the breast, and along a straight line on a column. */
export function sweepLayout(series: Series, name: string): Layout {
  const [{ header, rows, columns }] = series
  const stated = series.map(statedAngle)
  const [least, most] = extremes(stated)
  const straight = isColumn(header)
  // An oblique view turns detector and all, so only the sweep about its middle counts.
  const upright = least * most > 0 ? (least + most) / 2 : 0
  const sign = codeOf(header.PositionerPrimaryAngleDirection) === 'CC' ? -1 : 1
  const nearest = stated.map((angle) => Math.abs(angle - upright))
  const central = [series[nearest.indexOf(extremes(nearest)[0])]]
  const [toDetector] = lengthsOf(central, name, 'DistanceSourceToDetector')
  const [toPivot] = lengthsOf(central, name, 'DistanceSourceToIsocenter', 'DistanceSourceToPatient')
  // The origin is put in the middle of the breast, so that the default grid holds all of it.
  const toSupport = positiveOf(header.DistanceSourceToPatient) ?? toPivot
  const sourceToAxis = toSupport - (positiveOf(header.BodyPartThickness) ?? 0) / 2
  const places = stated.map((angle) => {
    const swing = radians(sign * (angle - upright))
    return straight
      ? [toPivot * Math.tan(swing), sourceToAxis]
      : [toPivot * Math.sin(swing), toPivot * (Math.cos(swing) - 1) + sourceToAxis]
  })

  // Our columns count along the sweep, towards the patient's left or head. The source is over the chest wall.
  const [right = '', down = ''] = textsOf(header.PatientOrientation)
  const transposed = straight ? !/^[HF]/.test(right) : /^[AP]/.test(right)
  const [along, outwards] = transposed ? [down, right] : [right, down]
  const columnsFlipped = straight ? along !== 'H' : along.includes('R') || along === 'F'
  const [length, depth] = transposed ? [rows, columns] : [columns, rows]
  const row = straight || !/^[AP]/.test(outwards) ? (depth - 1) / 2 : outwards.startsWith('A') ? -0.5 : depth - 0.5
  return {
    geometry: {
      ...{ type: 'tomosynthesis', sourceToAxis, sourceToDetector: toDetector, centre: [(length - 1) / 2, row] },
      pixelSize: pixelSizeIn(header, transposed),
      shifts: places.map((place) => ({ source: [0, sourceToAxis - Math.hypot(...place), 0] })),
    },
    angles: places.map(([side, height]) => degrees(Math.atan2(side, height))),
    turn: { transposed, columnsFlipped },
    warnings: [
      `The detector of ${name} was taken as fixed, with the source swinging about a point ${(toDetector - toPivot).toFixed(0)} mm ` +
        "above it. The image's axes are the detector's, not the patient's: check left, right and depth.",
    ],
  }
}
