import { extremes, mean, range, rootMeanSquare } from '../../core/base/numbers'
import type { Canvas } from '../../core/data/phantoms/anatomy/canvas'
import type { Point } from '../../core/data/phantoms/anatomy/curves'
import { valuesAbout, type Picture } from './image-quality'

const mapOf = ({ maps, size, pixel }: Canvas, material: number) => ({ values: maps[material], side: size, pixel })

/** Places on a lattice, `gap` mm apart, where the g/ml of water, bone and iodine within `reach` mm are all accepted. */
export function placesIn(canvas: Canvas, gap: number, reach: number, accepts: (ranges: number[][]) => boolean) {
  const half = (canvas.size * canvas.pixel) / 2 - reach - gap
  const steps = (step: number) => range(Math.floor((2 * half) / step)).map((k) => k * step - half)
  return steps(0.87 * gap)
    .flatMap((y, row) => steps(gap).map((x): Point => [x + ((row % 2) * gap) / 2, y]))
    .filter((place) => accepts(range(3).map((m) => extremes(valuesAbout(mapOf(canvas, m), place, reach)))))
}

const DISC = 3

/** Discs of 6 mm in even tissue without bone or iodine, whose HU are therefore the same at every energy. */
export function softDiscs(canvas: Canvas) {
  const isEven = ([[low, high], bone, iodine]: number[][]) =>
    low > 0.85 && high - low < 0.05 && bone[1] + iodine[1] < 1e-6
  return placesIn(canvas, 2 * DISC, DISC + 1, isEven).map((place) => ({
    place,
    hu: 1000 * (mean(valuesAbout(mapOf(canvas, 0), place, DISC)) - 1),
  }))
}

/** The RMS error of the discs' means, over all the pictures together. */
export const huError = (pictures: readonly Picture[], discs: ReturnType<typeof softDiscs>) =>
  rootMeanSquare(discs.map(({ place, hu }) => mean(pictures.flatMap((one) => valuesAbout(one, place, DISC))) - hu))

export function slicesOf({ grid, values }): Picture[] {
  const [side, , count] = grid.size
  return range(count).map((z) => ({
    values: values.subarray(z * side ** 2, (z + 1) * side ** 2),
    side,
    pixel: grid.voxel[0],
  }))
}

/** Pictures of one object less their mean, scaled to have the variance of the noise. */
export function noiseOf(pictures: readonly Picture[]): Picture[] {
  const count = pictures.length
  const typical = new Float32Array(pictures[0].values.length)
  for (const { values } of pictures) values.forEach((value, at) => (typical[at] += value / count))
  const scale = Math.sqrt(count / (count - 1))
  return pictures.map((one) => ({ ...one, values: one.values.map((value, at) => scale * (value - typical[at])) }))
}
