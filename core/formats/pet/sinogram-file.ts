import { range } from '../../base/numbers'
import { planesOnto, type Sinogram } from '../../data/pet/sinogram'
import { binCount, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { acquisitionOf } from './header-acquisition'
import { binningOf, modelOf, MAX_SIZES, siemensSegments, timeBinsOf, type Binning } from './header-scanner'
import { absentData, type Header } from './interfile'

interface Layout extends Binning {
  /** Within a segment, the views run slower than the planes. */
  readonly byView: boolean
  readonly timeBins: number
  /** Each is a whole sinogram. */
  readonly sets: readonly string[]
}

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
  const timeBins = axes.length === 5 ? header.count('matrix size[5]', MAX_SIZES.timeBins) : 1
  return { ...binningOf(header, views, bins, () => stored), byView, timeBins, sets: ['prompts'] }
}

function siemensLayout(header: Header): Layout {
  const [views, bins] = [
    header.count('matrix size[2]', MAX_SIZES.views),
    header.count('matrix size[1]', MAX_SIZES.bins),
  ]
  const binning = binningOf(header, views, bins, (rings) => siemensSegments(header, rings))
  const [stated, planes] = [header.number('matrix size[3]'), planeCount(binning.scanner)]
  const timeBins = timeBinsOf(header)
  if (stated !== planes)
    header.refuse(`it has ${stated ?? 'no'} planes, but its span and ring differences give ${planes}`)
  const sets = range(header.count('number of scan data types', 8, 1)).map((set) =>
    header.word(`scan data type description[${set + 1}]`),
  )
  return { ...binning, byView: false, timeBins, sets }
}

/** Sums a data set's time bins, and turns it from the file's order into view, bin, plane. */
function readSet(
  header: Header,
  layout: Layout,
  onto: Scanner,
  { offset = header.offset(), timeBins = layout.timeBins, inverse = false },
) {
  const { scanner, stored, byView } = layout
  const { views, bins } = scanner
  const samples = header.samples(timeBins * binCount(scanner), offset)
  const scale = header.positive('image scaling factor[1]') ?? 1
  const [values, width] = [new Float32Array(binCount(onto)), planeCount(onto)]
  let first = 0
  for (const segment of range(timeBins).flatMap(() => stored)) {
    const length = views * segment.planes * bins
    const source = samples(first, length)
    const targets = planesOnto(segment, onto)
    const [viewStride, planeStride] = byView ? [segment.planes * bins, bins] : [bins, views * bins]
    for (let view = 0; view < views; view++) {
      addView(
        values.subarray(view * bins * width, (view + 1) * bins * width),
        width,
        targets,
        source,
        view * viewStride,
        planeStride,
        inverse ? scale * timeBins : scale,
        inverse,
      )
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
export function sinogramOf(header: Header): Sinogram {
  const siemens = header.text('axial compression') !== undefined
  const layout = siemens ? siemensLayout(header) : stirLayout(header)
  const { scanner, timeBins, sets } = layout
  const frames = header.positive('number of time frames') ?? 1
  const delayedSet = sets.findIndex((set) => /random|delay/.test(set)) + 1
  const compressed = header.word('compression') === 'on'
  const warnings = [
    timeBins > 1 &&
      `The ${timeBins} time-of-flight bins are summed. Sinoptic does not use time of flight, so the image is noisier than the scanner’s.`,
    frames > 1 && `${header.name} has ${frames} time frames. Only the first is used.`,
    /blocks|generic/.test(header.word('scanner geometry (BlocksOnCylindrical/Cylindrical/Generic)')) &&
      'This scanner’s crystals lie in flat blocks, but they are taken to lie on a cylinder. The image may be slightly distorted.',
  ].filter((warning) => warning !== false)
  // The delayeds follow the prompts, and have no time bins.
  const delayedsAt = () =>
    header.offset(delayedSet) ||
    header.offset() + timeBins * binCount(scanner) * header.count('number of bytes per pixel', 8)
  return {
    name: header.name,
    scanner,
    acquisition: acquisitionOf(header),
    warnings,
    unreadable: compressed
      ? `${header.name} is compressed in Siemens’ own way, which is not published. Uncompress it with the scanner’s tools, or use the list-mode file.`
      : absentData(header),
    raw: siemens ? { gapEvery: modelOf(header)?.gapEvery } : undefined,
    read: (onto) => readSet(header, layout, onto, {}),
    inverse: (onto) => readSet(header, layout, onto, { inverse: true }),
    delayeds:
      delayedSet > 1 ? (onto) => readSet(header, layout, onto, { offset: delayedsAt(), timeBins: 1 }) : undefined,
  }
}
