import { mean } from '../../core/base/numbers'
import { rod, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { positionOf, type Volume } from '../../core/geometry/grid'
import { WATER } from './scans'

/** A water cylinder with rods and ellipses from faint to bone, off centre. */
export const INSERTS: Ellipsoid[] = [
  rod(2, -3, 92, WATER),
  rod(48, 14, 16, 0.8 * WATER),
  rod(-14, 50, 14, -0.5 * WATER),
  rod(-52, -12, 13, 0.3 * WATER),
  rod(4, -6, 10, 0.05 * WATER),
  rod(42, -46, 6, 0.5 * WATER),
  { centre: [-8, -54, 0], radii: [24, 10, 1e5], value: 0.15 * WATER },
]

/** The RMS error in HU over the first shape, leaving out `margin` mm on each side of every edge. */
export function errorInHu(image: Volume, shapes: readonly Ellipsoid[], margin = 2.5) {
  const [nx, ny] = image.grid.size
  const squares: number[] = []
  image.values.forEach((value, at) => {
    const place = positionOf(image, [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))])
    const inside = (grown: number) =>
      shapes.map(
        ({ centre, radii }) => Math.hypot(...place.map((x, axis) => (x - centre[axis]) / (radii[axis] + grown))) < 1,
      )
    const [narrow, wide] = [inside(-margin), inside(margin)]
    if (!narrow[0] || narrow.join() !== wide.join()) return
    squares.push(shapes.reduce((rest, shape, k) => rest - (narrow[k] ? shape.value : 0), value) ** 2)
  })
  return (1000 * Math.sqrt(mean(squares))) / WATER
}
