import { InputError } from '../../base/errors'
import { titleOf } from '../../data/result/labels'
import type { ResultMap } from '../../data/result/result'
import { positionOf } from '../../geometry/grid'
import { cross, dot, perAxis, scale, type Vec3 } from '../../geometry/vector'
import { asciiLine, bytesOf, utf8, withVoxels, type ChunkStream } from '../bytes'

const HEADER_SIZE = 348
const VOXEL_OFFSET = 352
const LONGEST_SIDE = 32767
const FLOAT32 = 16
const MILLIMETRES = 2
const SCANNER_FRAME = 1

/** NIfTI's x and y point right and forwards, against DICOM's. */
const toRas = ([x, y, z]: Vec3): Vec3 => [-x, -y, z]

/** The vector part of the rotation with columns i, j and k, with the sign that makes the scalar part positive. */
function quaternion(i: Vec3, j: Vec3, k: Vec3): Vec3 {
  // Each row is the quaternion times one of its own components. The largest is the one safe to normalise.
  const rows = [
    [1 + i[0] + j[1] + k[2], j[2] - k[1], k[0] - i[2], i[1] - j[0]],
    [j[2] - k[1], 1 + i[0] - j[1] - k[2], j[0] + i[1], k[0] + i[2]],
    [k[0] - i[2], j[0] + i[1], 1 - i[0] + j[1] - k[2], k[1] + j[2]],
    [i[1] - j[0], k[0] + i[2], k[1] + j[2], 1 - i[0] - j[1] + k[2]],
  ]
  const row = rows.reduce((best, next) => (Math.hypot(...next) > Math.hypot(...best) ? next : best))
  return perAxis((axis) => (row[axis + 1] / Math.hypot(...row)) * (row[0] < 0 ? -1 : 1))
}

export function encodeNifti(map: ResultMap): ChunkStream {
  const { size, voxel } = map.grid
  if (Math.max(...size) > LONGEST_SIDE) {
    throw new InputError(`NIfTI holds at most ${LONGEST_SIDE} voxels along a side. Save as NRRD instead.`)
  }
  const [i, j, k] = map.axes.map(toRas)
  const origin = toRas(positionOf(map, [0, 0, 0]))
  const handedness = dot(cross(i, j), k) < 0 ? -1 : 1
  const sheared = Math.hypot(dot(i, j), dot(j, k), dot(k, i)) > 1e-3
  const affineRow = (row: number) => [i[row] * voxel[0], j[row] * voxel[1], k[row] * voxel[2], origin[row]]

  const header = new Uint8Array(VOXEL_OFFSET)
  const shorts = (offset: number, ...values: number[]) => header.set(bytesOf(Int16Array.from(values)), offset)
  const floats = (offset: number, ...values: number[]) => header.set(bytesOf(Float32Array.from(values)), offset)
  shorts(0, HEADER_SIZE)
  shorts(40, 3, ...size, 1, 1, 1, 1) // dim
  shorts(70, FLOAT32, 32) // datatype, bitpix
  floats(76, handedness, ...voxel, 1, 1, 1, 1) // pixdim
  floats(108, VOXEL_OFFSET, 1, 0) // vox_offset, scl_slope, scl_inter
  header[123] = MILLIMETRES
  header.set(utf8(asciiLine(titleOf(map)).slice(0, 79)), 148) // descrip
  shorts(252, sheared ? 0 : SCANNER_FRAME, SCANNER_FRAME) // A qform cannot express shear.
  floats(256, ...quaternion(i, j, scale(k, handedness)), ...origin)
  floats(280, ...[0, 1, 2].flatMap(affineRow))
  header.set(utf8('n+1'), 344)
  return withVoxels([header], map.values)
}
