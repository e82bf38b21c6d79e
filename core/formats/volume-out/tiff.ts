import { range } from '../../base/numbers'
import type { AnyVolume } from '../../device/voxels'
import { byteCount, bytesOf, joined, utf8, withVoxels, type ChunkStream } from '../bytes'

const TYPE = { ascii: 2, short: 3, long: 4, rational: 5, long8: 16 }
const CENTIMETRE = 3
/** Directories and their values take less than this for each page. */
const PAGE_OVERHEAD = 512

type Field = readonly [tag: number, type: number, count: number, value: Uint8Array]

const u16 = (...values: number[]) => bytesOf(Uint16Array.from(values))
const u32 = (...values: number[]) => bytesOf(Uint32Array.from(values))
const u64 = (value: number) => bytesOf(BigUint64Array.of(BigInt(value)))

const CLASSIC = { magic: u16(0x4949, 42), word: u32, wordSize: 4, wordType: TYPE.long, fieldCount: u16 }
const BIG = { magic: u16(0x4949, 43, 8, 0), word: u64, wordSize: 8, wordType: TYPE.long8, fieldCount: u64 }

type Flavour = typeof BIG

const short = (tag: number, value: number): Field => [tag, TYPE.short, 1, u16(value)]

function resolution(tag: number, pixelMm: number): Field {
  const perCentimetre = 10 / pixelMm
  const denominator = Math.max(1, Math.floor(2 ** 31 / Math.max(perCentimetre, 1)))
  return [tag, TYPE.rational, 1, u32(Math.round(perCentimetre * denominator), denominator)]
}

/** TIFF has no field for the distance between pages, so it goes where ImageJ and its many readers look. */
function stackDescription(pages: number, spacingMm: number): Field {
  const text = `ImageJ=1.11a\nimages=${pages}\nslices=${pages}\nunit=cm\nspacing=${spacingMm / 10}\nloop=false\n\0`
  return [270, TYPE.ascii, text.length, utf8(text)]
}

function pageFields({ grid }: AnyVolume, page: number, { word, wordSize, wordType }: Flavour): Field[] {
  const [width, height, pages] = grid.size
  const pageBytes = width * height * 4
  return [
    [256, TYPE.long, 1, u32(width)],
    [257, TYPE.long, 1, u32(height)],
    short(258, 32), // bits for each sample
    short(259, 1), // not compressed
    short(262, 1), // black is zero
    ...(page === 0 ? [stackDescription(pages, grid.voxel[2])] : []),
    [273, wordType, 1, word(2 * wordSize + page * pageBytes)], // the strip's offset
    short(277, 1), // samples for each pixel
    [278, TYPE.long, 1, u32(height)], // rows in the strip
    [279, wordType, 1, word(pageBytes)],
    resolution(282, grid.voxel[0]),
    resolution(283, grid.voxel[1]),
    short(296, CENTIMETRE),
    short(339, 3), // floating point
  ]
}

/** A directory at offset `at`, followed by the values too long for their fields, and then by the next directory. */
function directory(fields: Field[], at: number, last: boolean, { word, wordSize, fieldCount }: Flavour): Uint8Array {
  const padded = (value: Uint8Array, length: number) => joined([value, new Uint8Array(length - value.length)])
  const longValues: Uint8Array[] = []
  const count = fieldCount(fields.length)
  const end = () => at + count.length + fields.length * (4 + 2 * wordSize) + wordSize + byteCount(longValues)
  const entries = fields.flatMap(([tag, type, items, value]) => {
    if (value.length <= wordSize) return [u16(tag, type), word(items), padded(value, wordSize)]
    const offset = end()
    longValues.push(padded(value, value.length + (value.length % 2)))
    return [u16(tag, type), word(items), word(offset)]
  })
  return joined([count, ...entries, word(last ? 0 : end()), ...longValues])
}

const needsBigTiff = ({ grid, values }: AnyVolume): boolean =>
  4 * values.length + grid.size[2] * PAGE_OVERHEAD >= 2 ** 32

/** One page for each slice. The voxels lie in one run, ahead of the directories. */
export function encodeTiff(volume: AnyVolume, big = needsBigTiff(volume)): ChunkStream {
  const flavour = big ? BIG : CLASSIC
  const pages = volume.grid.size[2]
  let at = 2 * flavour.wordSize + 4 * volume.values.length
  const header = [flavour.magic, flavour.word(at)]
  const directories = range(pages).map((page) => {
    const bytes = directory(pageFields(volume, page, flavour), at, page === pages - 1, flavour)
    at += bytes.length
    return bytes
  })
  return withVoxels(header, volume.values, [joined(directories)])
}
