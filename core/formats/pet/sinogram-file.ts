import { range } from '../../base/numbers'
import { handBack } from '../../base/spare-memory'
import { planesOnto, type Sinogram } from '../../data/pet/sinogram'
import { binCount, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { acquisitionOf } from './header-acquisition'
import { binningOf, MAX_SIZES, siemensSegments, type Binning } from './header-scanner'
import { siemensTimeOrder, stirTimeOrder, timingOf, type StatedTiming } from './header-timing'
import { absentData, type Header } from './interfile'
import { modelOf } from './scanner-models'
import { storedFrames } from './stored-frames'

interface Layout extends Binning {
  /** Within a segment, the views run slower than the planes. */
  readonly byView: boolean
  /** The byte at which each time bin starts, by rising time. Each is a whole sinogram. */
  readonly promptsAt: readonly number[]
  readonly delayedsAt?: number
}

/** A template need not say how large its samples are. */
const sinogramBytes = (header: Header, scanner: Scanner) =>
  binCount(scanner) * header.count('number of bytes per pixel', 8, 4)

const byTime = (order: readonly number[], offsets: readonly number[]) =>
  order.map((_, bin) => offsets[order.indexOf(bin)])

function stirLayout(header: Header): Layout {
  const axes = range(header.count('number of dimensions', 5)).map((axis) =>
    header.word(`matrix axis label[${axis + 1}]`),
  )
  const byView = axes[2] === 'view'
  const [viewAxis, planeAxis] = byView ? [3, 2] : [2, 3]
  if (
    axes[0] !== 'tangentialcoordinate' ||
    axes[viewAxis - 1] !== 'view' ||
    axes[planeAxis - 1] !== 'axialcoordinate' ||
    axes[3] !== 'segment'
  )
    header.refuse(
      'its axes must be the tangential coordinate, then the axial coordinate and the view in either order, then the segment',
    )
  const count = header.count('matrix size[4]', 2 * MAX_SIZES.rings)
  const [planes, least, most] = [
    `matrix size[${planeAxis}]`,
    'minimum ring difference per segment',
    'maximum ring difference per segment',
  ].map((key) => {
    const values = header.numbers(key) ?? header.refuse(`"${key}" is missing`)
    return values.length === count
      ? values
      : header.refuse(`it has ${count} segments, but "${key}" lists ${values.length}`)
  })
  const stored = range(count).map((index) => ({ least: least[index], most: most[index], planes: planes[index] }))
  const [views, bins] = [
    header.count(`matrix size[${viewAxis}]`, MAX_SIZES.views),
    header.count('matrix size[1]', MAX_SIZES.bins),
  ]
  const order = stirTimeOrder(header, axes.length === 5 ? header.count('matrix size[5]', MAX_SIZES.timeBins) : 1)
  const binning = binningOf(header, views, bins, () => stored)
  const offsets = order.map((_, index) => header.offset() + index * sinogramBytes(header, binning.scanner))
  return { ...binning, byView, promptsAt: byTime(order, offsets) }
}

/** The prompts are one set that holds every time bin, or a set for each. The delayeds have no time bins. */
function siemensSets(header: Header, scanner: Scanner): Pick<Layout, 'promptsAt' | 'delayedsAt'> {
  const order = siemensTimeOrder(header)
  const names = range(header.count('number of scan data types', MAX_SIZES.timeBins + 8, 1)).map((set) =>
    header.word(`scan data type description[${set + 1}]`),
  )
  const isDelayed = (name: string) => names.length > 1 && /random|delay/.test(name)
  const setForEach = names.filter((name) => !isDelayed(name)).length >= order.length
  const [prompts, delayeds]: number[][] = [[], []]
  let next = 0
  for (const [set, name] of names.entries()) {
    next = header.offset(set + 1) || next
    for (let left = isDelayed(name) || setForEach ? 1 : order.length; left > 0; left--) {
      ;(isDelayed(name) ? delayeds : prompts).push(next)
      next += sinogramBytes(header, scanner)
    }
  }
  if (prompts.length === 0) header.refuse('it lists no set of prompts')
  return { promptsAt: byTime(order, prompts), delayedsAt: delayeds[0] }
}

function siemensLayout(header: Header): Layout {
  const [views, bins] = [
    header.count('matrix size[2]', MAX_SIZES.views),
    header.count('matrix size[1]', MAX_SIZES.bins),
  ]
  const binning = binningOf(header, views, bins, (rings) => siemensSegments(header, rings))
  const [stated, planes] = [header.number('matrix size[3]'), planeCount(binning.scanner)]
  if (stated !== planes)
    header.refuse(`it has ${stated ?? 'no'} planes, but its span and ring differences give ${planes}`)
  return { ...binning, byView: false, ...siemensSets(header, binning.scanner) }
}

/** Sums the sinograms that start at some bytes, and turns them from the file's order into view, bin, plane. */
function readSum(header: Header, layout: Layout, onto: Scanner, offsets: readonly number[], inverse = false) {
  const { scanner, stored, byView } = layout
  const { views, bins } = scanner
  const sinograms = offsets.map((offset) => header.samples(binCount(scanner), offset))
  const scale = header.positive('image scaling factor[1]') ?? 1
  const [values, width] = [new Float32Array(binCount(onto)), planeCount(onto)]
  let first = 0
  for (const segment of stored) {
    const length = views * segment.planes * bins
    const targets = planesOnto(segment, onto)
    const [viewStride, planeStride] = byView ? [segment.planes * bins, bins] : [bins, views * bins]
    for (const samples of sinograms) {
      const source = samples(first, length)
      for (let view = 0; view < views; view++) {
        addView(
          values.subarray(view * bins * width, (view + 1) * bins * width),
          width,
          targets,
          source,
          view * viewStride,
          planeStride,
          inverse ? scale * offsets.length : scale,
          inverse,
        )
      }
      if (ArrayBuffer.isView(source)) handBack(source)
    }
    first += length
  }
  return values
}

function addView(
  view: Float32Array,
  width: number,
  targets: Int32Array,
  source: ArrayLike<number>,
  first: number,
  stride: number,
  scale: number,
  inverse: boolean,
): void {
  for (let line = 0; line < view.length; line += width, first++) {
    for (let plane = 0, from = first; plane < targets.length; plane++, from += stride) {
      const value = scale * source[from]
      view[line + targets[plane]] += inverse ? (value > 0 ? 1 / value : 0) : value
    }
  }
}

/** A sinogram in STIR's dialect or Siemens'. */
export function sinogramOf(header: Header, statedTiming: StatedTiming): Sinogram {
  const siemens = header.text('axial compression') !== undefined
  const layout = siemens ? siemensLayout(header) : stirLayout(header)
  const { scanner, promptsAt, delayedsAt } = layout
  const timed = promptsAt.length > 1
  const frames = header.positive('number of time frames') ?? 1
  const compressed = header.word('compression') === 'on'
  const stored =
    frames > 1 && !siemens
      ? storedFrames(header, promptsAt.length * binCount(scanner), (one) => sinogramOf(one, statedTiming))
      : undefined
  const warnings = [
    frames > 1 &&
      !stored &&
      `${header.name} has ${frames} time frames${siemens ? '' : ', whose times overlap'}. Only the first is used.`,
    /blocks|generic/.test(header.word('scanner geometry (BlocksOnCylindrical/Cylindrical/Generic)')) &&
      'This scanner’s crystals lie in flat blocks, but they are taken to lie on a cylinder. The image may be slightly distorted.',
  ].filter((warning) => warning !== false)
  return {
    name: header.name,
    scanner,
    acquisition: acquisitionOf(header),
    warnings,
    unreadable: compressed
      ? `${header.name} is compressed in Siemens’ own way, which is not published. Uncompress it with the scanner’s tools, or use the list-mode file.`
      : absentData(header),
    frames: stored,
    raw: siemens ? { ...modelOf(header)?.gaps } : undefined,
    read: (onto) => readSum(header, layout, onto, promptsAt),
    timing: timed ? timingOf(header, promptsAt.length, statedTiming) : undefined,
    timeBin: timed ? (onto, bin) => readSum(header, layout, onto, [promptsAt[bin]]) : undefined,
    inverse: (onto) => readSum(header, layout, onto, promptsAt, true),
    delayeds: delayedsAt === undefined ? undefined : (onto) => readSum(header, layout, onto, [delayedsAt]),
  }
}
