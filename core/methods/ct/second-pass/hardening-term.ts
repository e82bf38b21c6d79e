import { sum, range } from '../../../base/numbers'
import { innerProduct } from '../../../base/numerics/matrix'
import { HardeningModel } from '../../../corrections/bone/hardening-model'
import { finished } from '../../../data/progress'
import { Device } from '../../../device/device'
import { Value, select, abs } from '../../../device/formula/value'
import { uploadVolume, downloadViews, downloadVolume } from '../../../device/layout'
import { reachOf } from '../../../geometry/field-of-view'
import { posesOf, type Geometry } from '../../../geometry/geometry'
import type { Grid } from '../../../geometry/grid'
import { planProjection } from '../../../geometry/projection-plan'
import type { Beam } from '../../../physics/beam'
import { filteredBackProjection } from '../../../solvers/analytic/filtered-back-projection'

/** A usual clinical scanner. Its axis is taken to run through the middle of the picture. */
const [SOURCE_TO_AXIS, SOURCE_TO_DETECTOR, VIEWS] = [570, 1040, 320]

/** Millimetres of aluminium by fan angle: about what body and head filters have in common. */
const USUAL_BOWTIE: Beam['bowtie'] = {
  material: 'Al',
  profile: [
    [0, 0],
    [5, 3],
    [10, 10],
    [15, 18],
    [20, 24],
    [25, 27],
  ],
}

function scannerFor(grid: Grid): Geometry {
  const reach = reachOf(grid)
  const sourceToAxis = Math.max(SOURCE_TO_AXIS, 1.5 * reach)
  const magnification = SOURCE_TO_DETECTOR / SOURCE_TO_AXIS
  const pitch = Math.min(grid.voxel[0], grid.voxel[1])
  const columns = 2 * Math.ceil((sourceToAxis * Math.asin(reach / sourceToAxis)) / pitch) + 4
  return {
    ...{ type: 'fan', detector: 'arc', sourceToAxis, sourceToDetector: sourceToAxis * magnification },
    ...{ columns, rows: 1, pixelSize: [pitch * magnification, magnification], centre: [(columns - 1) / 2, 0] },
    ...{ startZ: 0, feedPerView: 0 },
  }
}

/** Takes from each row of `shortfall` the part that follows the path through bone, which would only rescale bone. */
function keepBoneValues(shortfall: readonly Float32Array[], steep: readonly Float32Array[], columns: number): void {
  for (let first = 0; first < steep[0].length; first += columns) {
    const row = (view: Float32Array) => view.subarray(first, first + columns)
    const squares = sum(steep.map((view) => innerProduct(row(view), row(view))))
    const factor = squares > 0 ? sum(steep.map((view, k) => innerProduct(row(view), row(shortfall[k])))) / squares : 0
    shortfall.forEach((view, k) => {
      for (let at = first; at < first + columns; at++) view[at] -= factor * steep[k][at]
    })
  }
}

/** Air as 0 and soft tissue as 1. Otherwise the term would hold a little of the image's noise, and seem to explain it. */
const evened = (value: Value): Value => select(value.below(0.1), 0, select(abs(value.minus(1)).below(0.12), 1, value))

/** What the second pass would add to slices that were corrected for water alone. */
export class HardeningTerm implements Disposable {
  private readonly geometry: Geometry
  private readonly model: HardeningModel

  /** `slice` is the grid of one slice, and `typicalPath` is in mm of water. */
  constructor(
    private readonly device: Device,
    private readonly slice: Grid,
    beam: Beam,
    typicalPath: number,
  ) {
    this.geometry = scannerFor(slice)
    this.model = new HardeningModel(device, { bowtie: USUAL_BOWTIE, ...beam }, this.geometry, typicalPath)
  }

  /** In HU, for slices that are 0 in air and 1 in water. */
  async of(slices: Float32Array): Promise<Float32Array> {
    const { device, model } = this
    const [nx, ny] = this.slice.size
    const rows = slices.length / (nx * ny)
    const grid: Grid = { ...this.slice, size: [nx, ny, rows] }
    const geometry: Geometry = { ...this.geometry, rows, centre: [this.geometry.centre[0], (rows - 1) / 2] }
    const angles = range(VIEWS).map((view) => (360 * view) / VIEWS)
    const projector = device.projector(planProjection(geometry, posesOf(geometry, angles), grid))
    using image = uploadVolume(device, grid, slices)
    using steepImage = model.steepImage(image, 1)
    using paths = projector.forward(device.update(image, (x) => evened(x.image), { image }))
    using steep = projector.forward(steepImage)
    using missing = model.shortfall(paths, steep)
    const [views, steepViews] = await Promise.all([downloadViews(missing), downloadViews(steep)])
    keepBoneValues(views, steepViews, geometry.columns)

    const channel = { angles, electronicNoise: 0, lineIntegrals: async (view: number) => views[view] }
    const scan = { name: 'hardening', geometry, channels: [channel], warnings: () => [], close() {} }
    const problem = { device, scan, grid, radius: reachOf(grid), warn() {}, chose() {} }
    using term = await finished(filteredBackProjection(problem, channel, { window: 'hann', cutoff: 1 }))
    return downloadVolume(device.update(term, (x) => x.term.times(1000), { term }))
  }

  [Symbol.dispose](): void {
    this.model[Symbol.dispose]()
  }
}
