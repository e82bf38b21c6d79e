import type { Raster as Pixels } from '../../core/formats/volume-out/png'
import { sampler } from '../../core/geometry/resample'
import type { Raster } from './figure'

const GAP = 6

/** One slice of each volume in a row of grey squares, each true to its aspect. */
export function sideBySide(pictures: readonly Raster[], edge = 300): Pixels {
  const width = pictures.length * (edge + GAP) - GAP
  const pixels = new Uint8ClampedArray(width * edge)
  pictures.forEach(({ volume, window: [black, white], axis = 2, index = volume.grid.size[axis] >> 1 }, place) => {
    const { size, voxel } = volume.grid
    const down = axis === 2 ? 1 : 2
    const pitch = Math.max(size[0] * voxel[0], size[down] * voxel[down]) / edge
    const indexAlong = (along: number, pixel: number) =>
      ((pixel - (edge - 1) / 2) * pitch) / voxel[along] + (size[along] - 1) / 2
    const sample = sampler(volume, black)
    for (let row = 0; row < edge; row++) {
      for (let column = 0; column < edge; column++) {
        const x = indexAlong(0, column)
        const value =
          axis === 2 ? sample(x, indexAlong(1, row), index) : sample(x, index, indexAlong(2, edge - 1 - row))
        pixels[row * width + place * (edge + GAP) + column] = (255 * (value - black)) / (white - black)
      }
    }
  })
  return { width, height: edge, pixels: new Uint8Array(pixels.buffer) }
}
