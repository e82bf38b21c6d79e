import { InputError } from '../../errors'
import { perAxis } from '../../geometry/vector'
import { latin1, unplacedVolume, valuesIn, viewOf, type StoredVolume } from './stored-volume'

/** An array indexed y, x or z, y, x. */
export function decodeNpy(bytes: Uint8Array): StoredVolume {
  if (latin1(bytes.subarray(1, 6)) !== 'NUMPY') throw new InputError('it is not a NumPy file')
  const start = bytes[6] === 1 ? 10 + viewOf(bytes).getUint16(8, true) : 12 + viewOf(bytes).getUint32(8, true)
  const header = latin1(bytes.subarray(10, Math.min(start, 2 ** 16)))
  const [, order, type] = /'descr': *'([<>|=])(\w+)'/.exec(header) ?? []
  const shape = (/'shape': *\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number).reverse()
  if (shape.length < 2 || shape.length > 3) throw new InputError(`it has ${shape.length} dimensions, not 2 or 3`)
  const size = perAxis((axis) => shape[axis] ?? 1)
  const stored = valuesIn(bytes.subarray(start), size, type, order !== '>')
  if (!/'fortran_order': *True/.test(header)) return unplacedVolume(size, stored)
  const [nx, ny, nz] = size
  return unplacedVolume(
    size,
    stored.map((_, at) => stored[((at % nx) * ny + (Math.floor(at / nx) % ny)) * nz + Math.floor(at / (nx * ny))]),
  )
}
