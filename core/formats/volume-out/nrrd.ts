import { titleOf } from '../../data/result/labels'
import type { ResultMap } from '../../data/result/result'
import { positionOf } from '../../geometry/grid'
import { scale, type Vec3 } from '../../geometry/vector'
import { asciiLine, utf8, withVoxels, type ChunkStream } from '../bytes'

const vector = (components: Vec3): string => `(${components.join(',')})`

export function encodeNrrd(map: ResultMap): ChunkStream {
  const { grid, axes, values } = map
  const header = [
    'NRRD0004',
    `content: ${asciiLine(titleOf(map))}`,
    'type: float',
    'dimension: 3',
    'space: left-posterior-superior',
    `sizes: ${grid.size.join(' ')}`,
    `space directions: ${axes.map((direction, axis) => vector(scale(direction, grid.voxel[axis]))).join(' ')}`,
    'kinds: domain domain domain',
    'endian: little',
    'encoding: raw',
    'space units: "mm" "mm" "mm"',
    `space origin: ${vector(positionOf(map, [0, 0, 0]))}`,
  ]
  return withVoxels([utf8(`${header.join('\n')}\n\n`)], values)
}
