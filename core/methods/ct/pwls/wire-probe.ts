import { range } from '../../../base/numbers'
import type { Subset } from '../../../costs/subsets'
import type { DeviceArray } from '../../../device/array'
import { volumeShape, type Device } from '../../../device/device'
import { downloadVolume } from '../../../device/layout'
import type { Grid } from '../../../geometry/grid'
import { spectrumOf } from './impulse-response'

export type Place = readonly [x: number, y: number]

/** A volume is analysed in at most this many layers. It is odd, so that one lies in the middle. */
const MAX_LAYERS = 7

/**
 * A'WA on a wire one voxel wide that runs along z. Both projections use small grids of their own, so a probe costs a
 * fraction of an iteration. A subset with no weights has W = I.
 */
export class WireProbe {
  readonly layers: number

  constructor(
    private readonly device: Device,
    private readonly grid: Grid,
    private readonly subsets: readonly (Subset & { readonly weights?: DeviceArray })[],
  ) {
    this.layers = Math.min(grid.size[2], MAX_LAYERS)
  }

  /** λ in each layer, on a patch of `side` voxels around the wire, as the mean over some places. */
  async spectra(places: readonly Place[], side: number): Promise<Float64Array[]> {
    const sums = range(this.layers).map(() => new Float64Array(side * side))
    const wrapped = (index: number) => (index + side / 2) % side
    for (const place of places) {
      for (const [layer, patch] of (await this.patches(place, side)).entries()) {
        for (let k = 0; k < patch.length; k++)
          sums[layer][k] += patch[wrapped(Math.floor(k / side)) * side + wrapped(k % side)] / places.length
      }
    }
    return sums.map((kernel) => spectrumOf(kernel))
  }

  private async patches(place: Place, side: number): Promise<Float32Array[]> {
    const { device, grid } = this
    const wire: Grid = { size: [1, 1, grid.size[2]], voxel: grid.voxel, centre: [...place, grid.centre[2]] }
    using ones = device.filled(volumeShape(wire), 1)
    return await this.backProjected(place, side, ({ projector, weights }) => {
      const shadow = device.projector({ ...projector.plan, grid: wire, radius: 1e9 }).forward(ones)
      return weights ? device.update(shadow, (x) => x.shadow.times(x.weights), { shadow, weights }) : shadow
    })
  }

  /** A'1 at the wire, in each layer. */
  async crossings(place: Place): Promise<number[]> {
    const sums = await this.backProjected(place, 1, ({ projector }) => this.device.filled(projector.projectionShape, 1))
    return sums.map(([sum]) => sum)
  }

  private async backProjected(
    [x, y]: Place,
    side: number,
    raysOf: (subset: WireProbe['subsets'][number]) => DeviceArray,
  ): Promise<Float32Array[]> {
    const { device, layers } = this
    const { size, voxel, centre } = this.grid
    const slices = size[2] / layers
    // The wire stands on voxel side / 2, which in an even patch is half a voxel past the middle.
    const shift = side === 1 ? 0 : 0.5
    const grid: Grid = {
      size: [side, side, layers],
      voxel: [voxel[0], voxel[1], voxel[2] * slices],
      centre: [x - shift * voxel[0], y - shift * voxel[1], centre[2]],
    }
    using patch = device.zeros(volumeShape(grid))
    for (const subset of this.subsets) {
      using rays = raysOf(subset)
      device.projector({ ...subset.projector.plan, grid, radius: 1e9 }).back(rays, patch)
    }
    const values = (await downloadVolume(patch)).map((value) => value / slices)
    return range(layers).map((layer) => values.subarray(layer * side * side, (layer + 1) * side * side))
  }
}
