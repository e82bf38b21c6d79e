import { InputError } from '../../base/errors'
import { latin } from '../bytes'
import { baseName, folderOf, startOf, type Files, type SourceFile } from '../files'
import { checkLimit } from '../limits'
import { decodeText } from '../text/decode'
import { numberInText } from '../text/table'
import { unpacked } from '../unpack'
import { packedArray } from './raw'
import { sampleBytes, type SampleType } from './samples'
import { product, type StoredArray } from './stored-array'

const HEADER_BYTES = 2 ** 16

const TYPES = new Map<string, SampleType>(
  Object.entries({
    ...{ char: 'int8', uchar: 'uint8', short: 'int16', ushort: 'uint16', int: 'int32', uint: 'uint32' },
    ...{
      long: 'int32',
      ulong: 'uint32',
      long_long: 'int64',
      ulong_long: 'uint64',
      float: 'float32',
      double: 'float64',
    },
  } as const),
)

/** The header's fields by their names in lower case, and where data that follow it begin. */
function headerOf(file: SourceFile) {
  const start = startOf(file, HEADER_BYTES)
  const local = /ElementDataFile[ \t]*=[ \t]*LOCAL[ \t]*\r?\n/i.exec(latin(start))
  const length = local ? local.index + local[0].length : start.length
  const lines = decodeText(start.subarray(0, length), file.name).split('\n')
  const pairs = lines.map((line) => line.split('=')).map(([key, ...value]) => [key.toLowerCase(), value.join('=')])
  return { length, fields: new Map(pairs.map(([key, value]) => [key.trim(), value.trim()])) }
}

/** Only a file beside the header: one that names another folder is read from its own. */
function dataFile(files: Files, header: SourceFile, given?: string): SourceFile {
  if (!given) throw new InputError(`${header.name} names no "ElementDataFile". It may be cut short.`)
  if (/^list\b|%\d*d/i.test(given))
    throw new InputError(`${header.name} spreads its data over several files. Save it as one .mha file.`)
  return /^local$/i.test(given) ? header : files.open(folderOf(header.name) + baseName(given))
}

/** ITK's .mha and .mhd. The file's last axis is the array's first. */
export function openMetaImage(files: Files, file: SourceFile): StoredArray {
  const { name } = file
  const { length, fields } = headerOf(file)
  const isSet = (...keys: string[]) => keys.some((key) => /^(true|1)/i.test(fields.get(key) ?? ''))
  const numbers = (...keys: string[]) => {
    const key = keys.find((known) => fields.get(known))
    const values =
      key &&
      fields
        .get(key)!
        .split(/\s+/)
        .map((text) => numberInText(text, name))
    if (values && !values.every(Number.isFinite)) throw new InputError(`"${key}" in ${name} is not a list of numbers.`)
    return values || undefined
  }
  const sizes = numbers('dimsize') ?? []
  const type = TYPES.get(fields.get('elementtype')?.toLowerCase().replace('met_', '') ?? '')
  if (sizes.length < 2 || !sizes.every((size) => Number.isInteger(size) && size > 0) || !type)
    throw new InputError(`${name} has a damaged MetaImage header: it needs "DimSize" and "ElementType".`)
  if ((numbers('elementnumberofchannels')?.[0] ?? 1) !== 1 || /^false/i.test(fields.get('binarydata') ?? ''))
    throw new InputError(`${name} does not hold one binary number for each pixel.`)

  const stored = dataFile(files, file, fields.get('elementdatafile'))
  const bytes = product(sizes) * sampleBytes(type)
  const skipped = stored === file ? length : (numbers('headersize')?.[0] ?? 0)
  let [data, offset] = [stored, skipped < 0 ? Math.max(stored.size - bytes, 0) : skipped]
  if (isSet('compresseddata')) {
    checkLimit(stored.name, stored.size, 'wholeFileBytes', 'bytes')
    const whole = unpacked(stored.read(offset, stored.size - offset), bytes, stored.name)
    ;[data, offset] = [{ name, size: bytes, read: (at, count) => whole.slice(at, at + count) }, 0]
  }
  const shape = [...(sizes.length === 2 ? [1] : []), ...sizes.reverse()]
  const bigEndian = isSet('binarydatabyteordermsb', 'elementbyteordermsb')
  const array = packedArray(data, shape, { type, bigEndian, offset })

  const matrix = numbers('transformmatrix', 'rotation', 'orientation')
  const signs = matrix ? [matrix[0], matrix[sizes.length + 1]] : [1, 1]
  if (!signs.every((sign) => Math.abs(Math.abs(sign) - 1) < 1e-4))
    throw new InputError(`The axes of ${name} are turned ("TransformMatrix"), which Sinoptic does not read.`)
  const steps = numbers('elementspacing', 'elementsize')
  const spacing = [0, 1].map((axis) => Math.sign(signs[axis]) * (steps?.[axis] ?? 1))
  if (spacing.includes(0)) throw new InputError(`"ElementSpacing" in ${name} cannot be 0.`)
  const [x = 0, y = 0] = numbers('offset', 'origin', 'position') ?? []
  return { ...array, name, placing: { spacing, origin: [x, y] } }
}
