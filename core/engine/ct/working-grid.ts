import { croppedRows } from '../../data/scan/crop'
import type { ObjectSupport } from '../../data/scan/object-support'
import type { Scan } from '../../data/scan/scan'
import { heightsSeen } from '../../geometry/field-of-view'
import { pixelAtAxis } from '../../geometry/geometry'
import { firstVoxel, type Grid } from '../../geometry/grid'
import { perAxis } from '../../geometry/vector'
import { heightsToSolve, rowsMeeting, type Span } from './needed-part'

/** Whole voxels are added, so that the grid's own stay where they are. */
function extended(grid: Grid, spans: readonly Span[]): Grid {
  const first = firstVoxel(grid)
  const added = spans.map(([low, high], axis) => {
    const start = first[axis] - grid.voxel[axis] / 2
    const beyond = [start - low, high - start - grid.size[axis] * grid.voxel[axis]]
    return beyond.map((gap) => Math.max(Math.ceil(gap / grid.voxel[axis] - 0.01), 0))
  })
  return {
    size: perAxis((axis) => grid.size[axis] + added[axis][0] + added[axis][1]),
    voxel: grid.voxel,
    centre: perAxis((axis) => grid.centre[axis] + ((added[axis][1] - added[axis][0]) * grid.voxel[axis]) / 2),
  }
}

/**
 * An iterative method must explain all that a ray crossed. Were part of the object outside its grid, it would put
 * that part's attenuation inside. So it works on the wanted grid extended to the whole object, with only the rows
 * that bear on the wanted slices.
 */
export function workingGrid(
  scan: Scan,
  wanted: Grid,
  support: ObjectSupport,
  radius: number,
): { scan: Scan; grid: Grid } {
  const { geometry } = scan
  if (geometry.type === 'tomosynthesis') return { scan, grid: wanted }
  const reach = support.truncated ? radius : Math.min(support.radius, radius)
  const rows = rowsMeeting(geometry, heightsToSolve(geometry, wanted), reach)
  const shaded = [Math.max(rows[0], support.rows[0]), Math.min(rows[1], support.rows[1])]
  const unseen = shaded[0] > shaded[1] || (geometry.rows === 1 && geometry.feedPerView === 0)
  const heights: Span = unseen
    ? [wanted.centre[2], wanted.centre[2]]
    : heightsSeen(geometry, scan.channels[0].angles.length, shaded, reach)
  const spans: Span[] = [[-reach, reach], [-reach, reach], heights]
  let grid = extended(wanted, spans)

  // A close-up with tiny voxels would make a huge grid, which holds no more detail than one at half a pixel.
  const finest = perAxis((axis) => pixelAtAxis(geometry)[axis === 2 ? 1 : 0] / 2)
  const voxel = perAxis((axis) =>
    grid.size[axis] > 1.5 * wanted.size[axis] ? Math.max(wanted.voxel[axis], finest[axis]) : wanted.voxel[axis],
  )
  if (voxel.some((size, axis) => size > wanted.voxel[axis])) {
    grid = extended(
      {
        ...wanted,
        voxel,
        size: perAxis((axis) => Math.ceil((wanted.size[axis] * wanted.voxel[axis]) / voxel[axis] - 1e-6)),
      },
      spans,
    )
  }
  return { scan: croppedRows(scan, rows[0], rows[1] - rows[0] + 1), grid }
}
