import { InputError } from '../../base/errors'
import { perAxis } from '../../geometry/vector'
import type { SampleType } from '../arrays/samples'
import { latin } from '../bytes'
import { placedVolume, startIn, unplacedVolume, valuesIn, type StoredVolume } from './stored-volume'

const TYPES: [RegExp, SampleType][] = [
  [/^float$/, 'float32'],
  [/^double$/, 'float64'],
  [/^(uchar|unsigned char|uint8)/, 'uint8'],
  [/^(ushort|unsigned short|uint16)/, 'uint16'],
  [/^(short|signed short|int16)/, 'int16'],
  [/^(int|signed int|int32(_t)?)$/, 'int32'],
]

/** One volume in a NRRD file that holds its own data. */
export function decodeNrrd(bytes: Uint8Array): StoredVolume {
  const [header] = /^NRRD000\d[^]*?\r?\n\r?\n/.exec(latin(bytes.subarray(0, 2 ** 16))) ?? []
  if (!header) throw new InputError('it is not a NRRD file with its data inside')
  const field = (name: string) => new RegExp(`^${name}: *(.*)$`, 'im').exec(header)?.[1].trim() ?? ''
  const sizes = field('sizes').split(/\s+/).map(Number)
  if (sizes.length > 3) throw new InputError('it holds more than one volume')
  if (!/^(raw|gz|gzip)$/.test(field('encoding'))) throw new InputError('its encoding is neither raw nor gzip')

  const size = perAxis((axis) => sizes[axis] ?? 1)
  const stored = bytes.subarray(header.length)
  const type = TYPES.find(([pattern]) => pattern.test(field('type')))?.[1]
  const values = valuesIn(startIn(stored, field('encoding') !== 'raw'), size, type, field('endian') !== 'big')

  const space = field('space')
  const signs = [/^(right|RAS)/i.test(space) ? -1 : 1, /anterior|^[LR]AS/i.test(space) ? -1 : 1, 1]
  const vectors = (name: string) =>
    [...field(name).matchAll(/\(([^)]*)\)/g)].map(([, text]) =>
      perAxis((axis) => signs[axis] * Number(text.split(',')[axis])),
    )
  const [steps, [origin]] = [vectors('space directions'), vectors('space origin')]
  const volume = origin && steps.length === 3 ? placedVolume(size, values, origin, steps) : unplacedVolume(size, values)
  return { ...volume, title: field('content') }
}
