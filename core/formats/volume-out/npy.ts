import type { AnyVolume } from '../../device/voxels'
import { bytesOf, utf8, withVoxels, type Chunks, type ChunkStream } from '../bytes'

const MAGIC_AND_VERSION = Uint8Array.of(0x93, ...utf8('NUMPY'), 1, 0)
const HEADER_LENGTH = 118 // Starts the voxels at byte 128, as NumPy aligns them.

/** What comes before the values of an array of this shape, slowest axis first. */
export function npyHeader(shape: readonly number[], type = '<f4'): Chunks {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`
  return [MAGIC_AND_VERSION, bytesOf(Uint16Array.of(HEADER_LENGTH)), utf8(`${header.padEnd(HEADER_LENGTH - 1)}\n`)]
}

export function encodeNpy({ grid, values }: AnyVolume): ChunkStream {
  const [nx, ny, nz] = grid.size
  return withVoxels(npyHeader([nz, ny, nx]), values)
}
