import { InputError } from '../../errors'
import { PATIENT_AXES, type Volume } from '../../geometry/grid'
import { add, cross, dot, perAxis, scale, unit, type Vec3 } from '../../geometry/vector'

/** A volume as a file holds it. */
export interface StoredVolume extends Volume {
  /** The file gave no geometry, so it has 1 mm voxels and is centred. */
  readonly unplaced?: boolean
  /** In Sinoptic's own files: kind, energy and unit. */
  readonly title?: string
}

/** NumPy's codes. */
const READERS = new Map<string, (view: DataView, at: number, little: boolean) => number>([
  ['u1', (view, at) => view.getUint8(at)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u2', (view, at, little) => view.getUint16(at, little)],
  ['i2', (view, at, little) => view.getInt16(at, little)],
  ['u4', (view, at, little) => view.getUint32(at, little)],
  ['i4', (view, at, little) => view.getInt32(at, little)],
  ['i8', (view, at, little) => Number(view.getBigInt64(at, little))],
  ['f4', (view, at, little) => view.getFloat32(at, little)],
  ['f8', (view, at, little) => view.getFloat64(at, little)],
])

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

export const latin1 = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes)

export function valuesIn(bytes: Uint8Array, size: Vec3, type: string | undefined, little: boolean): Float32Array {
  const read = READERS.get(type ?? '')
  if (!read) throw new InputError('its values are not plain integers or floats')
  const [count, width] = [size[0] * size[1] * size[2], Number(type?.[1])]
  if (!size.every((side) => Number.isInteger(side) && side > 0)) throw new InputError('it holds no image')
  if (bytes.length < count * width) throw new InputError('it is shorter than its header says')
  const [view, values] = [viewOf(bytes), new Float32Array(count)]
  for (let i = 0; i < count; i++) values[i] = read(view, i * width, little)
  return values
}

export const unplacedVolume = (size: Vec3, values: Float32Array): StoredVolume => ({
  grid: { size, voxel: [1, 1, 1], centre: [0, 0, 0] },
  axes: PATIENT_AXES,
  values,
  unplaced: true,
})

/** From the patient position of the first voxel, and the step along each index. The result is right-handed. */
export function placedVolume(size: Vec3, values: Float32Array, origin: Vec3, steps: readonly Vec3[]): StoredVolume {
  const [i, j, k] = steps.map(unit)
  if (!(Math.hypot(dot(i, j), dot(j, k), dot(k, i)) < 1e-3)) {
    throw new InputError('its axes are not at right angles')
  }
  const centre = steps.reduce((position, step, axis) => add(position, scale(step, (size[axis] - 1) / 2)), origin)
  const grid = { size, centre, voxel: perAxis((axis) => Math.hypot(...steps[axis])) }
  if (dot(cross(i, j), k) > 0) return { grid, axes: [i, j, k], values }
  const area = size[0] * size[1]
  const flipped = new Float32Array(values.length)
  for (let at = 0; at < values.length; at += area)
    flipped.set(values.subarray(at, at + area), values.length - area - at)
  return { grid, axes: [i, j, scale(k, -1)], values: flipped }
}
