import { voxelCount, type Grid } from '../../geometry/grid'
import { perAxis } from '../../geometry/vector'
import { asFloats } from '../arrays/samples'
import { checkLimit } from '../limits'
import type { Header } from './interfile'

const LONGEST_SIDE = 8192

/** An Interfile image, in the scanner's frame. */
export function imageOf(header: Header): { grid: Grid; values: Float32Array } {
  if (header.word('PET data type') !== 'image' && header.number('number of dimensions') !== 3)
    header.refuse('it is not an image')
  const size = perAxis((axis) => header.count(`matrix size[${axis + 1}]`, LONGEST_SIDE))
  const voxel = perAxis((axis) => {
    const key = `scaling factor (mm/pixel)[${axis + 1}]`
    const length = header.positive(key, `scale factor (mm/pixel)[${axis + 1}]`) ?? header.refuse(`"${key}" is missing`)
    return length >= 0.01 && length <= 1000 ? length : header.refuse(`its voxels cannot be ${length} mm long`)
  })
  const siemens = header.text('SMS-MI header name space') !== undefined
  const centre = perAxis((axis) => {
    const [first, half] = [header.number(`first pixel offset (mm)[${axis + 1}]`), ((size[axis] - 1) / 2) * voxel[axis]]
    if (axis < 2) return first === undefined ? (siemens ? 0 : half - (size[axis] >> 1) * voxel[axis]) : first + half
    // Along z, STIR centres an image on the scanner and takes the offset as a shift. Others give the first plane's place.
    return first === undefined || Math.abs(first + half) < 0.01 ? 0 : first
  })
  const grid = { size, voxel, centre }
  const length = voxelCount(grid)
  checkLimit(header.name, length, 'heldValues', 'voxels')
  const scale = header.positive('image scaling factor[1]') ?? 1
  return { grid, values: asFloats(header.samples(length)(0, length)).map((value) => scale * value) }
}
