import { InputError } from '../../base/errors'
import { PATIENT_AXES, type Volume } from '../../geometry/grid'
import { add, cross, dot, perAxis, scale, unit, type Vec3 } from '../../geometry/vector'
import { asFloats, sampleBytes, samplesOf, type SampleType } from '../arrays/samples'
import { checkLimit } from '../limits'
import { unpacked } from '../unpack'

/** A volume as a file holds it. */
export interface StoredVolume extends Volume {
  /** The file gave no geometry, so it has 1 mm voxels and is centred. */
  readonly unplaced?: boolean
  /** In Sinoptic's own files: kind, energy and unit. */
  readonly title?: string
}

/** A file's first bytes, as many as it has up to `length`. A packed file is unpacked no further. */
export type Start = (length: number) => Uint8Array

export const startIn = (bytes: Uint8Array, packed = false): Start =>
  packed ? (length) => unpacked(bytes, length, 'it') : (length) => bytes.subarray(0, length)

export function valuesIn(start: Start, size: Vec3, type: SampleType | undefined, little: boolean): Float32Array {
  if (!type) throw new InputError('its values are not plain integers or floats')
  if (!size.every((side) => Number.isInteger(side) && side > 0)) throw new InputError('it holds no image')
  checkLimit('it', size[0] * size[1] * size[2], 'heldValues', 'voxels')
  const length = size[0] * size[1] * size[2] * sampleBytes(type)
  const bytes = start(length)
  if (bytes.length < length) throw new InputError('it is shorter than its header says')
  return asFloats(samplesOf(new Uint8Array(bytes), type, !little))
}

export const unplacedVolume = (size: Vec3, values: Float32Array): StoredVolume => ({
  grid: { size, voxel: [1, 1, 1], centre: [0, 0, 0] },
  axes: PATIENT_AXES,
  values,
  unplaced: true,
})

/** From the patient position of the first voxel, and the step along each index. The result is right-handed. */
export function placedVolume(size: Vec3, values: Float32Array, origin: Vec3, steps: readonly Vec3[]): StoredVolume {
  if (![origin, ...steps].flat().every((mm) => Math.abs(mm) < 1e12))
    throw new InputError('its position is not a number')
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
