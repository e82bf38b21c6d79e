import { radians } from '../../base/numbers'
import { unwrapped } from '../../geometry/coverage'
import { halfWidths, rayDistance } from '../../geometry/field-of-view'
import { pixelAtAxis, type Geometry } from '../../geometry/geometry'

// A voxel's row changes very little from one view of a circle to the next. So two or three neighbours may all take their
// rows as seen from their middle, and the CPU then goes from rows to slices once for all of them. Columns stay exact.

const MAX_VIEWS = 3
/** Radians from a bundle's middle. Kernels take short series for the sine and cosine. */
const MAX_TURN = 0.04
/** The share of a slice by which that may move a voxel at the field's rim, in the steepest row. Mid-plane voxels never move. */
const MAX_SHIFT = 1 / 3
/** A scan of fewer rays takes no time to speak of, and stays exact. */
const MIN_RAYS = 2 ** 22

export interface Bundles {
  /** Runs of views. */
  readonly views: readonly number[][]
  /** For each view, the radians from it to its bundle's middle. */
  readonly turns: readonly number[]
}

/** Nothing if few views would share. `geometry` has all of the detector's rows, so that every slab gets the same. */
export function bundlesOf(geometry: Geometry, given: readonly number[], thickness: number): Bundles | undefined {
  const { type, columns, rows, centre, pixelSize, sourceToDetector } = geometry
  if (type !== 'cone' || columns * rows * given.length < MIN_RAYS) return undefined
  const slope = (Math.max(centre[1] + 0.5, rows - 0.5 - centre[1]) * pixelSize[1]) / sourceToDetector
  const radius = rayDistance(geometry, centre[0] + halfWidths(geometry)[1])
  const most = Math.min((MAX_SHIFT * Math.max(thickness, pixelAtAxis(geometry)[1])) / (radius * slope), MAX_TURN)
  const angles = unwrapped(given).map(radians)
  const spanOf = (views: number[]) => [Math.min, Math.max].map((end) => end(...views.map((view) => angles[view])))

  const views: number[][] = [[]]
  for (const view of angles.keys()) {
    const [low, high] = spanOf([...views.at(-1)!, view])
    if (views.at(-1)!.length === MAX_VIEWS || high - low > 2 * most) views.push([])
    views.at(-1)!.push(view)
  }
  if (angles.length < 1.75 * views.length) return undefined
  const turns = views.flatMap((bundle) => {
    const [low, high] = spanOf(bundle)
    return bundle.map((view) => (low + high) / 2 - angles[view])
  })
  return { views, turns }
}
