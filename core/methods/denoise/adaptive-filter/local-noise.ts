import { quantile, sampleOf, range, median, spread, sum } from '../../../base/numbers'
import { cellsOf, type Cell } from './flat-cells'
import { bandsAt, DIRECTION_OF, LEVELS } from './framelets'
import { expectedShares, type BandVariances } from './noise-spectrum'

/** Pixels along the side of a block, in which the noise is taken to be the same. */
export const BLOCK = 16

/** The noise of one slice. A band's variance at a place is its share times the map of its direction there. */
export interface LocalNoise {
  /** Blocks along x and y. */
  readonly blocks: readonly [number, number]
  /** For each direction, the variance of the first level in each block. */
  readonly maps: readonly Float32Array[]
  readonly shares: BandVariances
  /** The usual standard deviation, and the value of the body that it lies in. */
  readonly deviation: number
  readonly level: number
}

const MIN_CELLS = 24
/** A cell is flat up to this many times the structure of the lower quartile. */
const FLAT = 4
/** The flattest share of the cells, and the most of them, that give the bands' shares. */
const [FLATTEST, MAX_SAMPLES] = [0.3, 900]
/** A speck may add this many times the usual variance to its block. */
const SPECK = 25
/** The median of a squared standard normal variable. */
const MEDIAN_SQUARE = 0.455
/** Real kernels depart from the model's spectrum. */
const LEEWAY = 1.2
/** The body's noise is at most this many times the variance of the air's. More is the edges of a thin-walled object. */
const OVER_AIR = 50
/** The weight, in cells, of the slice's usual noise in each block. It decides where a block has no flat cell. */
const PRIOR = 0.15

const quantileOf = (values: ArrayLike<number> & { at(index: number): number | undefined }, share: number) =>
  quantile(sampleOf(values, 997), share)

/** For each direction, the mean square of the first level at two pixels of each cell. */
function finePower(values: Float32Array, width: number, cells: readonly Cell[]): Float32Array[] {
  const power = range(3).map(() => new Float32Array(cells.length))
  const bands = new Float64Array(8)
  cells.forEach(({ at }, cell) => {
    for (let pixel = at; pixel <= at + 2 * width + 2; pixel += 2 * width + 2) {
      bandsAt(values, width, pixel, 0, bands)
      for (let band = 0; band < 8; band++) power[DIRECTION_OF[band]][cell] += bands[band] ** 2 / 2
    }
  })
  return power
}

function smoothed(values: Float32Array, [nx, ny]: readonly number[]): Float32Array {
  const along = (source: Float32Array, stride: number, count: number) =>
    source.map((own, at) => {
      const place = Math.floor(at / stride) % count
      return (2 * own + (place > 0 ? source[at - stride] : 0) + (place < count - 1 ? source[at + stride] : 0)) / 4
    })
  return along(along(along(along(values, 1, nx), nx, ny), 1, nx), nx, ny)
}

/** The mean power of the flat cells about each block. */
function blockMaps(power: Float32Array[], blockOf: Int32Array, flat: readonly number[], blocks: readonly number[]) {
  const gathered = (value: (cell: number) => number) => {
    const sums = new Float32Array(blocks[0] * blocks[1])
    for (const cell of flat) sums[blockOf[cell]] += value(cell)
    return smoothed(sums, blocks)
  }
  const counts = gathered(() => 1)
  return power.map((direction) => {
    const usual = median(spread(flat.length, 997).map((index) => direction[flat[index]]))
    const sums = gathered((cell) => Math.min(direction[cell], SPECK * usual))
    return sums.map((total, block) => (total + PRIOR * usual) / (counts[block] + PRIOR))
  })
}

/** The cells whose `structure` is within a factor of that of some share of them. */
function flatterThan(structure: Float32Array, share: number, factor: number): number[] {
  const limit = factor * quantileOf(structure, share)
  return range(structure.length).filter((cell) => structure[cell] <= limit)
}

/** Measures a slice's noise where the body is even. Air reads 0. Nothing, if it has no noise or no even part. */
export function localNoise(values: Float32Array, width: number, height: number): LocalNoise | undefined {
  const { body, air, level } = cellsOf(values, width, height)
  if (body.length < MIN_CELLS) return undefined
  const blocks = [Math.ceil(width / BLOCK), Math.ceil(height / BLOCK)] as const
  const blockOf = Int32Array.from(body, ({ x, y }) => Math.floor(y / BLOCK) * blocks[0] + Math.floor(x / BLOCK))
  const power = finePower(values, width, body)
  const structure = Float32Array.from(body, (cell) => cell.structure)

  // Noise itself reads as structure, so flatness is judged a second time, against the noise of the place.
  const rough = blockMaps(power, blockOf, flatterThan(structure, 0.25, FLAT), blocks)
  const relative = structure.map((own, cell) => own / (sum(rough.map((map) => map[blockOf[cell]])) || 1))
  const maps = blockMaps(power, blockOf, flatterThan(relative, 0.25, FLAT), blocks)
  const flattest = flatterThan(relative, FLATTEST, 1)
  const samples = spread(flattest.length, MAX_SAMPLES).map((index) => flattest[index])
  const usual = maps.map((map) => median(samples.map((cell) => map[blockOf[cell]])))
  if (!usual.every((variance) => variance > 0)) return undefined

  const bands = new Float64Array(8)
  const measured = range(LEVELS).map((depth) => {
    const squares = range(8).map(() => new Float32Array(samples.length))
    samples.forEach((cell, index) => {
      bandsAt(values, width, body[cell].at, depth, bands)
      for (let band = 0; band < 8; band++)
        squares[band][index] = bands[band] ** 2 / maps[DIRECTION_OF[band]][blockOf[cell]]
    })
    return squares.map((band) => median(band) / MEDIAN_SQUARE)
  })
  const inUnits = (shares: BandVariances) =>
    shares.map((ofLevel) => ofLevel.map((share, band) => share * usual[DIRECTION_OF[band]]))
  const expected = expectedShares(inUnits(measured))
  const limit = Math.min((OVER_AIR * airVariance(values, width, air)) / sum(usual), 1)
  const shares = measured.map((ofLevel, depth) =>
    ofLevel.map((share, band) => limit * (depth === 0 ? share : Math.min(share, LEEWAY * expected[depth][band]))),
  )
  return { blocks, maps, shares, level, deviation: Math.sqrt(sum(inUnits(shares).flat())) }
}

/** Of the first level. It is infinite where no air shows its noise, as outside a scanner's circle. */
function airVariance(values: Float32Array, width: number, air: readonly Cell[]): number {
  const some = spread(air.length, 499).map((index) => air[index])
  const [alongX, alongY, both] = finePower(values, width, some)
  const variances = alongX.map((own, cell) => own + alongY[cell] + both[cell]).filter((variance) => variance > 0)
  return variances.length < MIN_CELLS ? Infinity : quantile(variances, 0.75)
}
