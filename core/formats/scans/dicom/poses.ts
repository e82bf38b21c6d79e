import { InputError } from '../../../base/errors'
import { extremes, sum } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import type { ViewShift } from '../../../geometry/geometry'
import { codeOf, itemsOf, numberOf, numbersOf, positiveOf, textsOf } from '../../dicom-in/values'
import type { Reading } from '../assemble'
import type { Turn } from '../orientation'
import type { Doubt } from '../sense'
import { positionIn } from './header'
import type { Projection } from './projection'

/** How a series of radiographs was taken. */
export interface Layout {
  readonly geometry: Reading['geometry']
  readonly angles: number[]
  readonly turn?: Turn
  readonly doubt?: Doubt
  readonly warnings?: string[]
}

export type Series = readonly Projection[]

export const isColumn = (header: Attributes) => codeOf(header.PositionerType) === 'COLUMN'

/** A multi-frame's one step, or its offsets from the first frame. Some write the step before each frame instead. */
function advanceOf({ header, index }: Projection): number {
  const steps = numbersOf(header.PositionerPrimaryAngleIncrement)
  if (steps.length < 2) return index * (steps[0] ?? 0)
  const [least, most] = extremes(steps.slice(1))
  return most - least < 0.5 * Math.abs(least + most) && steps.length > 6 && Math.abs(least + most) < 20
    ? sum(steps.slice(1, index + 1))
    : (steps[index] ?? NaN)
}

/** In the file's own terms; NaN where it has none. */
export function statedAngle(projection: Projection): number {
  const { header, index } = projection
  if (codeOf(header.Modality) === 'RTIMAGE') {
    const own = itemsOf(header.ExposureSequence).find((item) => numberOf(item.ReferencedFrameNumber) === index + 1)
    return numberOf(own?.GantryAngle) ?? numberOf(header.GantryAngle) ?? NaN
  }
  const angle = isColumn(header) ? header.ColumnAngulation : header.PositionerPrimaryAngle
  return (numberOf(angle ?? header.XRaySourceIsocenterPrimaryAngle) ?? NaN) + advanceOf(projection)
}

export function lengthsOf(series: Series, name: string, ...keywords: string[]): number[] {
  return series.map(({ header }) => {
    const length = keywords.map((keyword) => positiveOf(header[keyword])).find(Boolean)
    if (!length) throw new InputError(`${name} gives no ${keywords.at(-1)}, so it cannot be reconstructed.`)
    return length
  })
}

/** DICOM gives the step from row to row first. */
export function pixelSizeIn(header: Attributes, transposed = false): [number, number] | undefined {
  const [down, across = down] = numbersOf(
    header.ImagerPixelSpacing ?? header.ImagePlanePixelSpacing ?? header.PixelSpacing,
  )
  return down > 0 && across > 0 ? (transposed ? [down, across] : [across, down]) : undefined
}

/** The first view's distances, and how the others' differ. */
function orbitOf(toAxis: number[], toDetector: number[], slides: number[][] = []) {
  const shifts = toAxis.map((_, at): ViewShift => {
    const [nearer, [across = 0, up = 0] = []] = [toAxis[0] - toAxis[at], slides[at]]
    return { source: [0, nearer, 0], detector: [across, toDetector[at] - toDetector[0] + nearer, up] }
  })
  return { type: 'cone', sourceToAxis: toAxis[0], sourceToDetector: toDetector[0], shifts } as const
}

/** IEC 61217's gantry angle is our view angle, and its image is seen from the source, as ours is. */
export function portalLayout(series: Series, name: string): Layout {
  const [{ header, rows, columns }] = series
  const pixelSize = pixelSizeIn(header)
  const [across, down] = pixelSize ?? [1, 1]
  const middle = [(columns - 1) / 2, (rows - 1) / 2] as const
  const slides = series.map(({ header }) => {
    const [x = 0, y = 0] = numbersOf(header.XRayImageReceptorTranslation)
    const [left = -middle[0] * across, top = middle[1] * down] = numbersOf(header.RTImagePosition)
    return [x + left + middle[0] * across, y + top - middle[1] * down]
  })
  const placed = header.RTImagePosition ?? header.XRayImageReceptorTranslation
  const spin = numberOf(header.XRayImageReceptorAngle) ?? 0
  const roll = spin - 360 * Math.round(spin / 360)
  if (Math.abs(roll) > 45)
    throw new InputError(`The receptor of ${name} is turned by ${spin}°, which Sinoptic does not read.`)
  return {
    geometry: {
      ...orbitOf(lengthsOf(series, name, 'RadiationMachineSAD'), lengthsOf(series, name, 'RTImageSID'), slides),
      ...{
        pixelSize,
        centre: placed ? middle : undefined,
        roll: roll || undefined,
        patientPosition: positionIn(header),
      },
    },
    angles: series.map(statedAngle),
  }
}

/** The angle is the detector's, from the chest towards the patient's left, whichever way the patient lies. */
export function cArmLayout(series: Series, name: string): Layout {
  const [{ header }] = series
  const toAxis = lengthsOf(series, name, 'DistanceSourceToIsocenter', 'DistanceSourceToPatient')
  const [, down = ''] = textsOf(header.PatientOrientation)
  const lean = extremes(series.map(({ header }) => Math.abs(numberOf(header.PositionerSecondaryAngle) ?? 0)))[1]
  const warnings = [
    "A C-arm sags and sways by more than its header says. Without the maker's calibration, expect some blur.",
    ...(lean > 1 ? [`${name} leans by up to ${lean.toFixed(1)}° towards head or feet, which was ignored.`] : []),
  ]
  return {
    geometry: {
      ...orbitOf(toAxis, lengthsOf(series, name, 'DistanceSourceToDetector')),
      pixelSize: pixelSizeIn(header),
    },
    angles: series.map((projection) => statedAngle(projection) + 180),
    turn: { rowsFlipped: down.startsWith('H') },
    // Angiograms are stored as seen from the detector, unless the operator flipped them.
    doubt: { about: 'columns', likely: codeOf(header.FieldOfViewHorizontalFlip) !== 'YES' },
    warnings,
  }
}
