import { InputError } from '../../base/errors'
import { perAxis, type Vec3 } from '../../geometry/vector'
import type { SampleType } from '../arrays/samples'
import { latin, viewOf } from '../bytes'
import { placedVolume, startIn, unplacedVolume, valuesIn, type StoredVolume } from './stored-volume'

const HEADER_SIZE = 348
const TYPES: Record<number, SampleType> = {
  2: 'uint8',
  4: 'int16',
  8: 'int32',
  16: 'float32',
  64: 'float64',
  256: 'int8',
  512: 'uint16',
  768: 'uint32',
}

/** NIfTI's x and y point right and forwards, against DICOM's. */
const fromRas = ([x, y, z]: Vec3): Vec3 => [-x, -y, z]

/** The columns of the rotation whose quaternion has this vector part. */
function rotation([b, c, d]: Vec3): Vec3[] {
  // For a half turn what is left is only rounding, which the root would magnify.
  const left = 1 - b * b - c * c - d * d
  const a = left < 1e-7 ? 0 : Math.sqrt(left)
  return [
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c],
  ]
}

/** One volume in a single NIfTI-1 file, which may be gzipped. */
export function decodeNifti(file: Uint8Array): StoredVolume {
  const start = startIn(file, file[0] === 0x1f && file[1] === 0x8b)
  const bytes = start(HEADER_SIZE)
  if (latin(bytes.subarray(344, 347)) !== 'n+1') throw new InputError('it is not a NIfTI-1 file')
  const view = viewOf(bytes)
  const little = view.getInt32(0, true) === HEADER_SIZE
  const short = (offset: number) => view.getInt16(offset, little)
  const float = (offset: number) => view.getFloat32(offset, little)
  const side = (axis: number) => (axis < short(40) ? short(42 + 2 * axis) : 1)
  if ([3, 4, 5, 6].some((axis) => side(axis) > 1)) throw new InputError('it holds more than one volume')

  const size = perAxis(side)
  const offset = float(108)
  if (!(Number.isInteger(offset) && offset >= HEADER_SIZE)) throw new InputError('its header is damaged')
  const values = valuesIn((length) => start(offset + length).subarray(offset), size, TYPES[short(70)], little)
  const [slope, intercept] = [float(112), float(116) || 0]
  if (slope) for (let i = 0; i < values.length; i++) values[i] = values[i] * slope + intercept
  const title = latin(bytes.subarray(148, 228)).split('\0')[0]

  const sform = (column: number) => perAxis((row) => float(280 + 16 * row + 4 * column))
  const qform = (column: number) => {
    if (column === 3) return perAxis((row) => float(268 + 4 * row))
    const length = float(80 + 4 * column) * (column === 2 && float(76) < 0 ? -1 : 1)
    return perAxis((row) => length * rotation(perAxis((part) => float(256 + 4 * part)))[column][row])
  }
  const affine = short(254) > 0 ? sform : short(252) > 0 ? qform : undefined
  if (!affine) return { ...unplacedVolume(size, values), title }
  const [i, j, k, origin] = [0, 1, 2, 3].map((column) => fromRas(affine(column)))
  return { ...placedVolume(size, values, origin, [i, j, k]), title }
}
