import { range } from '../../../core/base/numbers'
import { normalCdf } from '../../../core/base/numerics/normal'
import { gaussian, seededRandom } from '../../../core/base/random'
import { poisson } from '../../../core/data/phantoms/noise'
import { innerProduct } from '../arrays'

export const LIGHT = 0.299792458

const planesOf = ({ segments }) =>
  segments.flatMap((segment) => range(segment.planes).map((plane) => ({ ...segment, plane })))

/**
 * A line of docs/formats/pet.md by its view, bin and plane, worked out without the product's geometry: its middle, and its
 * unit direction towards the first end.
 */
export function lineFinder(scanner) {
  const { radius, crystals, ringSpacing, viewOffset, views, bins, binSize } = scanner
  const all = planesOf(scanner)
  return (view, bin, index) => {
    const { least, most, planes, plane } = all[index]
    const angle = ((viewOffset + (180 * view) / views + (90 / views - 180 / crystals)) * Math.PI) / 180
    const s = binSize ? (bin - (bins >> 1)) * binSize : radius * Math.sin((Math.PI * (bin - (bins >> 1))) / crystals)
    const half = Math.sqrt(radius ** 2 - s ** 2)
    const height = ((plane - (planes - 1) / 2) * ringSpacing) / (least === most ? 1 : 2)
    const along = [half * Math.sin(angle), -half * Math.cos(angle), (-(least + most) * ringSpacing) / 4]
    const length = Math.hypot(...along)
    return { middle: [s * Math.cos(angle), s * Math.sin(angle), height], along: along.map((mm) => mm / length) }
  }
}

/** Indexed view, bin, plane. */
export function linesOf(scanner, views = range(scanner.views)) {
  const [lineAt, planes] = [lineFinder(scanner), planesOf(scanner)]
  return views.flatMap((view) =>
    range(scanner.bins).flatMap((bin) => planes.map((_, plane) => lineAt(view, bin, plane))),
  )
}

/** Where a line enters and leaves an ellipsoid of the scanner's frame, in mm towards its first end. */
function chordOf({ middle, along }, { centre, radii }) {
  const [p, d] = [
    middle.map((mm, axis) => (mm - centre[axis]) / radii[axis]),
    along.map((mm, axis) => mm / radii[axis]),
  ]
  const [a, b] = [innerProduct(d, d), innerProduct(p, d)]
  const half = Math.sqrt(Math.max(b * b - a * (innerProduct(p, p) - 1), 0)) / a
  return [-b / a - half, -b / a + half]
}

export const TIMING = { resolution: 200, bins: 9, width: 150 }

/** In the scanner's frame. The patient's has z the other way. */
export const PARTS = [
  { centre: [3, -2, 0], radii: [75, 62, 1e4], value: 1 },
  { centre: [32, -20, 0], radii: [20, 20, 1e4], value: 3 },
  { centre: [-30, 18, 0], radii: [22, 22, 1e4], value: -1 },
]

/** The exact integral of each line in each time bin, as a sinogram for each time bin. */
export function timedIntegrals(lines, { resolution, bins, width }, parts = PARTS) {
  const sigma = (resolution * LIGHT) / 2 / 2.35482
  const ramp = (x) => x * normalCdf(x / sigma) + (sigma * Math.exp(-0.5 * (x / sigma) ** 2)) / Math.sqrt(2 * Math.PI)
  const sinograms = range(bins).map(() => new Float32Array(lines.length))
  for (const [index, line] of lines.entries()) {
    for (const part of parts) {
      const [from, to] = chordOf(line, part)
      const before = (edge) =>
        ramp(((edge - bins / 2) * width * LIGHT) / 2 - from) - ramp(((edge - bins / 2) * width * LIGHT) / 2 - to)
      for (let bin = 0; to > from && bin < bins; bin++)
        sinograms[bin][index] += part.value * (before(bin + 1) - before(bin))
    }
  }
  return sinograms.map((values) => values.map((value) => Math.max(value, 0)))
}

export const summed = (sinograms) => sinograms[0].map((_, at) => sinograms.reduce((total, one) => total + one[at], 0))

/** Events with exact times, line by line: decays drawn along each chord, and randoms spread over the window. */
export function drawnEvents(lines, efficiency, randoms, { resolution, bins, width }, seed = 1) {
  const random = seededRandom(seed)
  const [events, peak] = [[], 4]
  for (const [bin, line] of lines.entries()) {
    const chords = PARTS.map((part) => chordOf(line, part))
    const [from, to] = chords[0]
    for (let left = poisson(random, efficiency * peak * (to - from)); left > 0; left--) {
      const place = from + (to - from) * random()
      const value = PARTS.reduce(
        (total, { value }, k) => total + (place > chords[k][0] && place < chords[k][1] ? value : 0),
        0,
      )
      if (random() * peak < value) events.push([bin, (2 * place) / LIGHT + (gaussian(random) * resolution) / 2.35482])
    }
    for (let left = poisson(random, randoms); left > 0; left--) events.push([bin, (random() - 0.5) * bins * width])
  }
  return events
}

export function shuffled(items, seed = 2) {
  const random = seededRandom(seed)
  return items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item)
}

export const listOf = (events, binned = false) => ({
  rows: events.length,
  binned,
  reader: () => (first, rows, into) => {
    for (const [bin, time] of events.slice(first, first + rows)) {
      into.bins[into.count] = bin
      into.times[into.count++] = time
    }
  },
})

/** A scan in memory, of time bins or of events. `efficiency` and `randoms` hold for every line. */
export function timedScan(
  scanner,
  { sinograms, events, binned, efficiency = 1, randoms = 0, timing = TIMING, background = [] },
) {
  const length = linesOf(scanner, [0]).length * scanner.views
  const filled = (value) => () => new Float32Array(length).fill(value)
  function read() {
    const counts = sinograms ? summed(sinograms) : new Float32Array(length)
    for (const [bin] of events ?? []) counts[bin]++
    return counts
  }
  const timed = sinograms ? { timeBin: (_, bin) => sinograms[bin].slice() } : { events: listOf(events, binned) }
  return {
    name: 'Timed',
    scanner,
    acquisition: {},
    prompts: { name: 'prompts', scanner, acquisition: {}, warnings: [], read, ...timed },
    efficiency: filled(efficiency),
    background: [{ label: 'randoms', read: filled(randoms) }, ...background],
    timeOfFlight: timing,
    isocentre: [0, 0, 0],
    origin: { attributes: {}, simulated: true },
    warnings: [],
  }
}
