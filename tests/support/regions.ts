import { positionOf } from '../../core/geometry/grid'

/** The values of a volume within `radius` mm of a patient position. */
export function valuesNear(volume, place, radius) {
  const [nx, ny] = volume.grid.size
  return [...volume.values].filter((_, at) => {
    const position = positionOf(volume, [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))])
    return Math.hypot(...position.map((mm, axis) => mm - place[axis])) <= radius
  })
}
