import { mean, range, sum } from '../../core/base/numbers'
import { fourierTransform } from '../../core/base/numerics/fourier'
import { innerProduct, solvePositiveDefinite, transposed } from '../../core/base/numerics/matrix'

/** A square image about the axis, indexed y, x. */
export interface Picture {
  readonly values: Float32Array
  readonly side: number
  readonly pixel: number
}

type Place = readonly [number, number]

/** The pixels within `reach` mm of a place. */
export function pixelsAbout({ side, pixel }: Omit<Picture, 'values'>, [x, y]: Place, reach: number) {
  const [column, row] = [x, y].map((mm) => mm / pixel + (side - 1) / 2)
  const found: { at: number; radius: number }[] = []
  for (let j = Math.ceil(row - reach / pixel); j <= row + reach / pixel; j++) {
    for (let i = Math.ceil(column - reach / pixel); i <= column + reach / pixel; i++) {
      const radius = pixel * Math.sqrt((i - column) ** 2 + (j - row) ** 2)
      if (radius <= reach) found.push({ at: j * side + i, radius })
    }
  }
  return found
}

export const valuesAbout = (picture: Picture, place: Place, reach: number) =>
  pixelsAbout(picture, place, reach).map(({ at }) => picture.values[at])

const PATCH = 32

/** Cycles per mm at which the radial noise power spectrum is highest, from patches of pure noise about some places. */
export function noiseSpectrumPeak(noises: readonly Picture[], places: readonly Place[]): number {
  const { side, pixel } = noises[0]
  const power = new Float64Array(PATCH * PATCH)
  for (const { values } of noises) {
    for (const place of places) {
      const [left, top] = place.map((mm) => Math.round(mm / pixel + (side - PATCH) / 2))
      const real = power.map((_, at) => values[(top + Math.floor(at / PATCH)) * side + left + (at % PATCH)])
      const imaginary = new Float64Array(power.length)
      fourierTransform({ real, imaginary }, PATCH)
      for (let at = 0; at < power.length; at++) power[at] += real[at] ** 2 + imaginary[at] ** 2
    }
  }
  const folded = (index: number) => Math.min(index, PATCH - index)
  const rings = power.map((_, at) => Math.hypot(folded(at % PATCH), folded(Math.floor(at / PATCH))))
  const levels = range(5 * PATCH).map((tenths) => {
    const weights = rings.map((ring) => Math.exp(-((ring - tenths / 10) ** 2) / 2))
    return innerProduct(weights, power) / sum(weights)
  })
  return levels.indexOf(Math.max(...levels)) / 10 / (PATCH * pixel)
}

/** The normal distribution function, to 0.0003. */
const normalShare = (z: number) => (1 + Math.tanh(0.7979 * (z + 0.044715 * z ** 3))) / 2

/** Millimetres from 10% to 90% of the Gaussian edge that best fits the rims of some discs of a known radius. */
export function edgeWidth(pictures: readonly Picture[], discs: readonly Place[], radius: number): number {
  const pixels = discs.flatMap((place) => pixelsAbout(pictures[0], place, 1.6 * radius))
  const values = pixels.map(({ at }) => mean(pictures.map((picture) => picture.values[at])))
  const sigmas = range(220).map((step) => 0.05 * 1.02 ** step)
  const fits = sigmas.map((sigma) => {
    const edge = pixels.map((pixel) => normalShare((radius - pixel.radius) / sigma))
    const middle = mean(edge)
    const centred = edge.map((share) => share - middle)
    return innerProduct(centred, values) ** 2 / innerProduct(centred, centred)
  })
  return 2.563 * sigmas[fits.indexOf(Math.max(...fits))]
}

const CHANNELS = 5

/** Laguerre-Gauss channels (Barrett and others, 1998) for a lesion of some diameter. They end at 2.3 diameters. */
function channelsAt(radius: number, diameter: number): number[] {
  const x = 2 * Math.PI * (radius / (1.3 * diameter)) ** 2
  const laguerre = [1, 1 - x]
  for (let n = 1; n < CHANNELS - 1; n++) laguerre.push(((2 * n + 1 - x) * laguerre[n] - n * laguerre[n - 1]) / (n + 1))
  return laguerre.map((value) => value * Math.exp(-x / 2))
}

/**
 * The detectability d′ of a lesion by a channelised Hotelling observer that knows the place and the anatomy, with its
 * standard error. `present` has a lesion at each place, `absent` has none, and every picture has its own noise.
 */
export function detectability(
  present: readonly Picture[],
  absent: readonly Picture[],
  places: readonly Place[],
  diameter: number,
) {
  const [differences, residuals]: number[][][] = [[], []]
  for (const place of places) {
    const pixels = pixelsAbout(present[0], place, 2.3 * diameter)
    const channels = transposed(pixels.map(({ radius }) => channelsAt(radius, diameter)))
    const [signal, background] = [present, absent].map((pictures) => {
      const responses = pictures.map(({ values }) => {
        const seen = pixels.map(({ at }) => values[at])
        return channels.map((channel) => innerProduct(channel, seen))
      })
      const typical = transposed(responses).map(mean)
      residuals.push(...responses.map((response) => response.map((value, k) => value - typical[k])))
      return typical
    })
    differences.push(signal.map((value, k) => value - background[k]))
  }
  const [difference, spread] = [transposed(differences).map(mean), transposed(residuals)]
  const freedom = residuals.length - 2 * places.length
  const covariance = spread.map((a) => spread.map((b) => innerProduct(a, b) / freedom))
  const template = solvePositiveDefinite(covariance.map((row, k) => [...row, difference[k]]))
  // A template that is fitted to the same samples flatters itself by a known amount.
  const chance = (1 / present.length + 1 / absent.length) / places.length
  const square = (innerProduct(template, difference) * (freedom - CHANNELS - 1)) / freedom - CHANNELS * chance
  const value = Math.sqrt(Math.max(square, 0))
  return { value, error: Math.sqrt(chance + value ** 2 / (2 * freedom)) }
}
