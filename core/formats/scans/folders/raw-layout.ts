import { mean, range } from '../../../numbers'
import type { RawFrames } from '../../arrays/raw'
import { SAMPLE_TYPES, sampleBytes, samplesOf, type SampleType } from '../../arrays/samples'
import { baseName, type SourceFile } from '../../files'

// Read in the right way, a projection is smooth: each sample is like the next, and like the one a row further on.

const USUAL_TYPES: SampleType[] = ['float32', 'uint16', 'uint8', 'int32', 'float64']
const SAMPLE_BYTES = 2 ** 20
const LONGEST_ROW = 2 ** 14

function distanceAt(values: ArrayLike<number>, lag: number): number {
  const step = 1 + 2 * Math.floor(values.length / 4000)
  let [total, count] = [0, 0]
  for (let at = 0; at + lag < values.length; at += step, count++) total += Math.abs(values[at + lag] - values[at])
  return total / count
}

/** Near 0 for an image, and near 1 for bytes that are read in the wrong way. */
function roughness(values: ArrayLike<number>): number {
  const far = mean([101, 331, 1009].map((lag) => distanceAt(values, Math.min(lag, values.length >> 1))))
  const tiny = Array.from({ length: 99 }, (_, at) => Math.abs(values[Math.floor((at * values.length) / 99)])).some(
    (size) => size > 1e12 || (size > 0 && size < 1e-20),
  )
  return tiny ? Infinity : distanceAt(values, 1) / far || Infinity
}

const least = <T>(items: readonly T[], cost: (item: T) => number): T | undefined =>
  items.map((item) => ({ item, cost: cost(item) })).sort((a, b) => a.cost - b.cost || 0)[0]?.item

function rowLength(values: ArrayLike<number>): number | undefined {
  const distances = range(Math.min(LONGEST_ROW, values.length >> 2)).map((lag) => distanceAt(values, lag))
  const lags = range(distances.length).slice(8, -4)
  return least(lags, (lag) => distances[lag] / (distances[lag - 4] + distances[lag + 4]))
}

/** A starting point for someone to check: from the name where it tells, else from the bytes. */
export function guessRawLayout(file: SourceFile, oneFrame: boolean): RawFrames | undefined {
  const name = baseName(file.name).toLowerCase()
  const namedType = SAMPLE_TYPES.find((type) => new RegExp(`(?<![a-z])${type}`).test(name))
  const start = 8 * Math.floor(Math.max(file.size - SAMPLE_BYTES, 0) / 16)
  const bytes = file.read(start, 8 * Math.floor(Math.min(SAMPLE_BYTES, file.size) / 8))
  const readings = (namedType ? [namedType] : USUAL_TYPES)
    .filter((type) => file.size % sampleBytes(type) === 0)
    .flatMap((type) =>
      (['little', 'big'] as const).map((byteOrder) => ({
        type,
        byteOrder,
        values: samplesOf(bytes.slice(), type, byteOrder === 'big'),
      })),
    )
  // Two narrow samples read as one wide one are smooth too, but half as much.
  const best = least(readings, ({ values }) => roughness(values))
  if (!best || best.values.length < 64) return undefined
  const { type, byteOrder, values } = best
  const samples = file.size / sampleBytes(type)
  const [, namedColumns, namedRows] = /(\d+)x(\d+)/.exec(name)?.map(Number) ?? []
  const columns = namedColumns || rowLength(values)
  if (!columns || columns > samples) return undefined
  const lines = Math.floor(samples / columns)
  const heights = range(Math.min(LONGEST_ROW, lines >> 2)).filter((rows) => rows > 1 && lines % rows === 0)
  const rows = namedRows || (oneFrame ? lines : (frameHeight(file, heights, columns, best) ?? 1))
  const offset = file.size % (rows * columns * sampleBytes(type))
  return { type, rows, columns, byteOrder, ...(offset > 0 && { offset }) }
}

/** The rows after which a stack comes back to a like row. None for a sinogram, whose rows only drift apart. */
function frameHeight(
  file: SourceFile,
  heights: number[],
  columns: number,
  { type, byteOrder }: Pick<RawFrames, 'type' | 'byteOrder'>,
): number | undefined {
  const bytes = columns * sampleBytes(type)
  const lines = Math.floor(file.size / bytes)
  const line = (index: number) =>
    samplesOf(file.read(file.size - (lines - index) * bytes, bytes), type, byteOrder === 'big')
  const apart = (lag: number) =>
    mean(
      range(24).map((probe) => {
        const first = Math.floor(((probe * 0.618) % 1) * (lines - lag))
        const [a, b] = [line(first), line(first + lag)]
        return mean(range(columns).map((at) => Math.abs(a[at] - b[at])))
      }),
    )
  const best = least(
    heights.filter((rows) => apart(rows) < 0.7 * apart(rows >> 1)),
    apart,
  )
  return best
}
