import { mean, range, spread } from '../../../base/numbers'
import type { RawFrames } from '../../arrays/raw'
import { SAMPLE_TYPES, sampleBytes, samplesOf, type SampleType } from '../../arrays/samples'
import { baseName, type SourceFile } from '../../files'

// Read in the right way, projections are smooth: a sample is like the next, and like those a row and a frame further on.

type Samples = ArrayLike<number>
type Coding = Required<Pick<RawFrames, 'type' | 'byteOrder'>>

const USUAL_TYPES: SampleType[] = ['float32', 'uint16', 'uint8', 'int32', 'float64']
const SAMPLE_BYTES = 2 ** 20
const LONGEST_ROW = 2 ** 14
/** Rows read, and values kept of each, to find the height of a frame. */
const [MAX_ROWS, KEPT] = [2 ** 13, 16]

const read = (file: SourceFile, offset: number, bytes: number, { type, byteOrder }: Coding): Samples =>
  samplesOf(file.read(offset, bytes), type, byteOrder === 'big')

function distanceAt(values: Samples, lag: number): number {
  const step = 1 + 2 * Math.floor(values.length / 4000)
  let [total, count] = [0, 0]
  for (let at = 0; at + lag < values.length; at += step, count++) total += Math.abs(values[at + lag] - values[at])
  return total / count
}

/** Near 0 for an image, and near 1 for bytes that are read in the wrong way. */
function roughness(values: Samples): number {
  const far = mean([101, 331, 1009].map((lag) => distanceAt(values, Math.min(lag, values.length >> 1))))
  const sizes = spread(values.length, 99).map((at) => Math.abs(values[at]))
  return sizes.some((size) => size > 1e12 || (size > 0 && size < 1e-20))
    ? Infinity
    : distanceAt(values, 1) / far || Infinity
}

const least = <T>(items: readonly T[], cost: (item: T) => number): T | undefined =>
  items.map((item) => ({ item, cost: cost(item) })).sort((a, b) => a.cost - b.cost || 0)[0]?.item

/** After how many runs of `stride` values they come back to like ones, and how much more alike they are there. */
function periodOf(values: Samples, stride: number): { period?: number; dip: number } {
  const most = Math.min(LONGEST_ROW, Math.floor(values.length / stride / 2))
  const distances = range(most).map((lag) => distanceAt(values, lag * stride))
  const dipAt = (lag: number) => (2 * distances[lag]) / (distances[lag - 4] + distances[lag + 4])
  const lags = range(most).slice(8, -4)
  const deepest = least(lags, dipAt) ?? NaN
  // Several periods may be as alike as one.
  return {
    period: lags.find((lag) => deepest % lag === 0 && dipAt(lag) <= Math.sqrt(dipAt(deepest))),
    dip: dipAt(deepest),
  }
}

/** 1 for a sinogram, whose rows only drift apart. Rows are counted from the file's end, where no header is. */
function frameHeight(file: SourceFile, columns: number, coding: Coding): number {
  const bytes = columns * sampleBytes(coding.type)
  const kept = range(Math.min(Math.floor(file.size / bytes), MAX_ROWS)).flatMap((back) => {
    const row = read(file, file.size - (back + 1) * bytes, bytes, coding)
    return spread(columns, KEPT).map((at) => row[at])
  })
  const { period = 1, dip } = periodOf(kept, Math.min(columns, KEPT))
  return dip < 0.7 ? period : 1
}

/** A starting point for someone to check: from the name where it tells, else from the bytes. */
export function guessRawLayout(file: SourceFile, oneFrame: boolean): RawFrames | undefined {
  const name = baseName(file.name).toLowerCase()
  const namedType = SAMPLE_TYPES.find((type) => new RegExp(`(?<![a-z])${type}`).test(name))
  const length = 8 * Math.floor(Math.min(SAMPLE_BYTES, file.size) / 8)
  const middle = (coding: Coding) =>
    read(file, file.size - length - 8 * Math.floor((file.size - length) / 16), length, coding)
  const codings = (namedType ? [namedType] : USUAL_TYPES).flatMap((type) =>
    (['little', 'big'] as const).map((byteOrder) => ({ type, byteOrder })),
  )
  // Two narrow samples read as one wide one are smooth too, but half as much.
  const coding = least(codings, (tried) => roughness(middle(tried)))!
  const [, namedColumns, namedRows] = /(\d+)x(\d+)/.exec(name)?.map(Number) ?? []
  const columns = namedColumns || periodOf(middle(coding), 1).period
  const rowBytes = (columns ?? Infinity) * sampleBytes(coding.type)
  if (!columns || rowBytes > file.size) return undefined
  const rows = namedRows || (oneFrame ? Math.floor(file.size / rowBytes) : frameHeight(file, columns, coding))
  const offset = file.size % (rows * rowBytes)
  return { ...coding, rows, columns, ...(offset > 0 && { offset }) }
}
