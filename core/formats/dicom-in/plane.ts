import { InputError } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import { PATIENT_AXES, type Axes } from '../../geometry/grid'
import { add, cross, dot, norm, perAxis, scale, subtract, unit, type Vec3 } from '../../geometry/vector'
import { listOf, numberOf, numbersOf, positiveOf } from './values'

/** Where an image lies in the patient. */
export interface Plane {
  /** The centre of the first pixel. */
  readonly position: Vec3
  /** Along a row, down a column, and their cross product. */
  readonly axes: Axes
  /** Along a row, then down a column: the reverse of Pixel Spacing. */
  readonly pixel: readonly [number, number]
  /** False where the header gives no position or orientation, and one was made up. */
  readonly placed: boolean
  /** Its distance from the other slices was made up. */
  readonly unspaced: boolean
}

/** No scanner's coordinates reach this far, in millimetres. */
const FARTHEST = 1e5

function checked(header: Attributes, keyword: string, count: number, name: string): number[] | undefined {
  if (header[keyword] === undefined) return undefined
  const values = numbersOf(header[keyword])
  if (values.length === count && values.every((value) => Math.abs(value) < FARTHEST)) return values
  throw new InputError(`its ${name} is not valid`)
}

/** Direction cosines are rounded in the file, so they are made orthonormal again. */
function axesOf(cosines: number[]): Axes {
  const [across, down] = [perAxis((axis) => cosines[axis]), perAxis((axis) => cosines[axis + 3])]
  if (Math.abs(norm(cross(across, down)) - 1) > 0.05) throw new InputError('its orientation is not valid')
  const first = unit(across)
  const second = unit(subtract(down, scale(first, dot(down, first))))
  return [first, second, cross(first, second)]
}

const statedStep = (header: Attributes) =>
  Math.abs(numberOf(header.SpacingBetweenSlices) ?? 0) || positiveOf(header.SliceThickness)

export const sliceStepOf = (header: Attributes): number => statedStep(header) ?? 1

/** Between rows, then between columns. A stray zero between two sizes is passed over. */
export function pixelSpacingOf({ PixelSpacing }: Attributes): number[] | undefined {
  const sizes = numbersOf(PixelSpacing).filter((size) => size > 0 && size < FARTHEST)
  return sizes.length === 2
    ? sizes
    : sizes.length === 1 && listOf(PixelSpacing).length === 1
      ? [sizes[0], sizes[0]]
      : undefined
}

/** `stepsOn` counts the frames before this one in a file that gives one position for them all. */
export function planeOf(header: Attributes, stepsOn: number): Plane {
  const [between, within] = pixelSpacingOf(header) ?? [1, 1]
  const pixel = [within, between] as const
  const cosines = checked(header, 'ImageOrientationPatient', 6, 'orientation')
  const stated = checked(header, 'ImagePositionPatient', 3, 'position')
  const axes = cosines ? axesOf(cosines) : PATIENT_AXES
  const step = sliceStepOf(header)
  const centred = [
    (-pixel[0] * (Number(header.Columns) - 1)) / 2,
    (-pixel[1] * (Number(header.Rows) - 1)) / 2,
    numberOf(header.SliceLocation) ?? ((numberOf(header.InstanceNumber) ?? 1) - 1) * step,
  ]
  const first = perAxis((axis) => (stated ?? centred)[axis])
  const offset = numbersOf(header.GridFrameOffsetVector).at(stepsOn)
  const stepped = (stepsOn > 0 && offset === undefined) || (!stated && numberOf(header.SliceLocation) === undefined)
  return {
    position: add(first, scale(axes[2], offset ?? stepsOn * step)),
    axes,
    pixel,
    placed: Boolean(cosines && stated),
    unspaced: stepped && statedStep(header) === undefined,
  }
}
