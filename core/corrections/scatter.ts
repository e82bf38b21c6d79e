import { clamp, range, spread } from '../base/numbers'
import { openBeamIn, type Channel } from '../data/scan/scan'
import type { Geometry } from '../geometry/geometry'

// Each ray sheds scatter by how much of it the object stops, and that spreads over the detector by a kernel. The
// numbers fit Monte Carlo pencil beams of 60 keV through 20 to 300 mm of water, 300 and 500 mm from the detector,
// to 12% rms.

const YIELD = 0.209
/** Scatter fades with depth more slowly than the ray that it came from. */
const FADING = 0.83
/** Coherent scatter keeps near its ray: its height beside the broad part, and its width in radians. */
const NARROW = { height: 2.74, width: 0.067 }

/** Unlike in a slab, scatter that heads from a thin part towards a thick one is weakened, by this share of the difference. */
const ASYMMETRY = 0.15

/** Scatter is smooth, so it is worked out on this many cells along a side, from three points along each. */
const CELLS = 20
const PASSES = 5
/** No more than about this share of a reading is taken away, or noise would swamp what is left. */
const MAX_SHARE = 0.9

const softly = (share: number) => share / Math.sqrt(Math.sqrt(Math.sqrt(1 + (share / MAX_SHARE) ** 8)))

/** Gives a view's scatter from its line integrals, as a share of the open beam. */
function scatterModel(geometry: Geometry, strength: number): (integrals: Float32Array) => Float32Array {
  const { rows, columns, pixelSize } = geometry
  const [wide, high] = [Math.min(CELLS, columns), Math.min(CELLS, rows)]
  const cell = [(columns * pixelSize[0]) / wide, (rows * pixelSize[1]) / high]
  // A kernel narrower than the cells would miss them. Widening it leaves its sum as it is.
  const gap = Math.max(geometry.sourceToDetector - geometry.sourceToAxis, 2 * Math.max(...cell))
  const narrow = Math.max(NARROW.width, (0.6 * Math.max(...cell)) / gap)
  const kernel = Float64Array.from(range(wide * high), (at) => {
    const square = (((at % wide) * cell[0]) ** 2 + (Math.floor(at / wide) * cell[1]) ** 2) / gap ** 2
    const shape =
      (1 + square) ** -2.5 + NARROW.height * (NARROW.width / narrow) ** 2 * Math.exp(-square / 2 / narrow ** 2)
    return (strength * YIELD * shape * cell[0] * cell[1]) / gap ** 2
  })
  const points = spread(rows, 3 * high).flatMap((row) =>
    spread(columns, 3 * wide).map((column) => ({
      at: row * columns + column,
      cell: Math.floor((row * high) / rows) * wide + Math.floor((column * wide) / columns),
    })),
  )
  const pointsIn = new Float64Array(wide * high)
  for (const point of points) pointsIn[point.cell]++

  function spreadOut(shed: Float64Array): Float64Array {
    const scatter = new Float64Array(shed.length)
    shed.forEach((amount, from) => {
      const [x, y] = [from % wide, Math.floor(from / wide)]
      for (let row = 0; row < high && amount > 0; row++) {
        const taps = Math.abs(row - y) * wide
        for (let column = 0; column < wide; column++)
          scatter[row * wide + column] += amount * kernel[taps + Math.abs(column - x)]
      }
    })
    return scatter
  }

  const placeOf = (pixel: number, pixels: number, cells: number) =>
    clamp(((pixel + 0.5) * cells) / pixels - 0.5, 0, cells - 1)
  const between = (values: Float64Array, place: number, stride = 1, first = 0) => {
    const low = values[first + Math.floor(place) * stride]
    return low + (place % 1) * (values[first + Math.ceil(place) * stride] - low)
  }

  return (integrals) => {
    const measured = points.map(({ at }) => Math.exp(-integrals[at]))
    const primary = measured.slice()
    let scatter: Float64Array = new Float64Array(wide * high)
    for (let pass = 0; pass < PASSES; pass++) {
      const [shed, depths] = range(2).map(() => new Float64Array(wide * high))
      points.forEach(({ cell }, k) => {
        if (pass > 0) primary[k] *= measured[k] / (primary[k] + scatter[cell])
        const depth = -Math.log(primary[k])
        if (!(depth > 0 && depth < 50)) return
        shed[cell] += (depth * Math.exp((ASYMMETRY - FADING) * depth)) / pointsIn[cell]
        depths[cell] += depth / pointsIn[cell]
      })
      scatter = spreadOut(shed).map((amount, cell) => amount * Math.exp(-ASYMMETRY * depths[cell]))
    }
    const fine = new Float32Array(rows * columns)
    for (let row = 0; row < rows; row++) {
      const line = Float64Array.from(range(wide), (column) => between(scatter, placeOf(row, rows, high), wide, column))
      for (let column = 0, at = row * columns; column < columns; column++, at++) {
        const signal = Math.max(Math.exp(-integrals[at]), 1e-30)
        fine[at] = signal * softly(between(line, placeOf(column, columns, wide)) / signal)
      }
    }
    return fine
  }
}

/** `found` is told the largest share of a reading that was scatter, in each view that is read. */
export function withoutScatter(
  channel: Channel,
  geometry: Geometry,
  strength: number,
  found: (share: number) => void,
): Channel {
  const scatterIn = scatterModel(geometry, strength)
  async function lineIntegrals(view: number): Promise<Float32Array> {
    const values = await channel.lineIntegrals(view)
    const scatter = scatterIn(values)
    let most = 0
    for (let at = 0; at < values.length; at++) {
      const share = Math.min(scatter[at] * Math.exp(values[at]), MAX_SHARE)
      most = Math.max(most, share)
      values[at] -= Math.log(1 - share)
    }
    found(most)
    return values
  }
  async function counts(view: number): Promise<Float32Array> {
    const [scatter, open] = [scatterIn(await channel.lineIntegrals(view)), openBeamIn(channel, view)!]
    return (await channel.counts!(view)).map((count, at) => count - open[at] * scatter[at])
  }
  return { ...channel, lineIntegrals, counts: channel.counts && counts }
}
