import type { Raster as Pixels } from '../../core/formats/volume-out/png'
import { sampler } from '../../core/geometry/resample'
import type { Raster } from './figure'

const EDGE = 300
const GAP = 6

/** One slice of each volume in a row of grey squares, each true to its aspect. */
export function sideBySide(pictures: readonly Raster[]): Pixels {
  const width = pictures.length * (EDGE + GAP) - GAP
  const pixels = new Uint8ClampedArray(width * EDGE)
  pictures.forEach(({ volume, window: [black, white], axis = 2, index = volume.grid.size[axis] >> 1 }, place) => {
    const { size, voxel } = volume.grid
    const down = axis === 2 ? 1 : 2
    const pitch = Math.max(size[0] * voxel[0], size[down] * voxel[down]) / EDGE
    const indexAlong = (along: number, pixel: number) =>
      ((pixel - (EDGE - 1) / 2) * pitch) / voxel[along] + (size[along] - 1) / 2
    const sample = sampler(volume, black)
    for (let row = 0; row < EDGE; row++) {
      for (let column = 0; column < EDGE; column++) {
        const x = indexAlong(0, column)
        const value =
          axis === 2 ? sample(x, indexAlong(1, row), index) : sample(x, index, indexAlong(2, EDGE - 1 - row))
        pixels[row * width + place * (EDGE + GAP) + column] = (255 * (value - black)) / (white - black)
      }
    }
  })
  return { width, height: EDGE, pixels: new Uint8Array(pixels.buffer) }
}
