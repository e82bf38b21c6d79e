import type { Volume } from '../../geometry/grid'
import { bytesOf, utf8, type Chunks } from './bytes'

const MAGIC_AND_VERSION = Uint8Array.of(0x93, ...utf8('NUMPY'), 1, 0)
const HEADER_LENGTH = 118 // Starts the voxels at byte 128, as NumPy aligns them.

export function encodeNpy({ grid, values }: Volume): Chunks {
  const [nx, ny, nz] = grid.size
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${nz}, ${ny}, ${nx}), }`
  return [
    MAGIC_AND_VERSION,
    bytesOf(Uint16Array.of(HEADER_LENGTH)),
    utf8(`${header.padEnd(HEADER_LENGTH - 1)}\n`),
    bytesOf(values),
  ]
}
