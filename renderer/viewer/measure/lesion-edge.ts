import { isInMask, type Mask } from '../../../core/data/review/uptake'
import type { Placement } from '../../../core/geometry/grid'
import { stroke, through, type Pen } from '../marks'
import type { Point, Sheet } from '../viewport'

const MAX_CELLS = 120

/** Outlines the voxels of a threshold region, within the circle that its sphere makes in a view. */
export function drawLesionEdge(
  pen: Pen,
  sheet: Sheet,
  own: Placement,
  mask: Mask,
  centre: Point,
  radius: number,
): void {
  const reach = radius + sheet.scale * Math.max(...own.grid.voxel)
  const cell = Math.max((2 * reach) / MAX_CELLS, 1)
  const count = Math.ceil((2 * reach) / cell) + 1
  const at = (i: number, j: number): Point => [centre[0] - reach + i * cell, centre[1] - reach + j * cell]
  const inside = Array.from({ length: count * count }, (_, place) =>
    isInMask(own, mask, sheet.toPatient(at((place % count) + 0.5, Math.floor(place / count) + 0.5))),
  )
  stroke(pen, '#4fd8ff', () => {
    for (let j = 1; j < count; j++) {
      for (let i = 1; i < count; i++) {
        const here = inside[j * count + i]
        if (here !== inside[j * count + i - 1]) through(pen, [at(i, j), at(i, j + 1)])
        if (here !== inside[(j - 1) * count + i]) through(pen, [at(i, j), at(i + 1, j)])
      }
    }
  })
}
