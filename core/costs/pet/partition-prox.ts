import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, min, ratioOrZero, select, total, type Value } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { nonNegative, type ProximalMap } from '../composite'
import { DyadicLevel, dyadicLevels } from './dyadic-level'

export interface PartitionOptions {
  /** The cost of each cell. */
  readonly weight: number
  /** Voxels where it is 0 belong to no cell, and stay 0. */
  readonly support: DeviceArray
  /** Averages the result over every circular shift of the image. */
  readonly shifted: boolean
}

/** Marks a cell that is better split, in place of its value. */
const SPLIT = -1

/**
 * The best piecewise constant image on a recursive dyadic partition: a quadtree, or an octree in 3-D. For a point s it
 * minimises ‖x - s‖² / 2 + t · cells over x ≥ 0, where t is the weight times the step. From single voxels up, a cell is
 * kept whole, at max(mean of s, 0), if that costs no more than its children's best. Each level keeps the cell that starts
 * at every voxel, not just the aligned ones, so all shifts together cost no more than one.
 *
 * Harmany, Marcia and Willett, "This is SPIRAL-TAP" (2012), (23).
 */
export class PartitionProx implements ProximalMap {
  readonly constraint = nonNegative
  private readonly levels: DyadicLevel[]
  private readonly cells = new WeakMap<DeviceArray, number>()

  constructor(
    private readonly device: Device,
    grid: Grid,
    private readonly options: PartitionOptions,
  ) {
    this.levels = dyadicLevels(grid, options.shifted)
  }

  /** An image that `apply` did not make counts as single voxels. A shifted one has the mean of its shifts' cells. */
  async value(image: DeviceArray): Promise<number> {
    const { weight, support } = this.options
    return weight * (this.cells.get(image) ?? (await this.device.sum((x) => x.support.above(0), { support })))
  }

  async apply(point: DeviceArray, step: number): Promise<DeviceArray> {
    const { device, levels } = this
    const { support } = this.options
    using values = together(this.prune(point, step * this.options.weight))
    // From the top down: the share of shifts in which the cell is reached unmerged, and what merged ones gave it.
    let carried = together(device.mapMany(() => [DyadicLevel.share(levels.at(-1)), 0], { point }))
    let cells = 0
    for (let index = levels.length; ; index--) {
      using above = carried
      const inputs = { open: above[0], given: above[1], value: values[index], support }
      const settle = (x: Record<'open' | 'given' | 'value', Value>) => [
        x.open.times(x.value.below(0)),
        x.given.plus(x.open.times(max(x.value, 0))),
      ]
      cells += await device.sum((x) => x.open.times(x.value.atLeast(0)), inputs)
      if (index === 0) {
        const image = device.map((x) => select(x.support.above(0), settle(x)[1], 0), inputs)
        this.cells.set(image, cells)
        return image
      }
      device.updateMany(above, settle, inputs)
      const level = levels[index - 1]
      carried = together(device.mapMany((x) => x.above.map((part) => total(level.parents(part))), { above }))
    }
  }

  /**
   * From single voxels up, the value of each cell that is best kept whole. A cell carries its voxels, their mean, and
   * its best cost less the misfit of keeping it whole: that difference is small, so float32 can compare it.
   */
  private prune(point: DeviceArray, price: number): DeviceArray[] {
    const { device } = this
    const [leaves, ...first] = device.mapMany(
      (x) => {
        const voxels = x.support.above(0)
        return [select(voxels, max(x.point, 0), SPLIT), voxels, x.point.times(voxels), voxels.times(x.price)]
      },
      { point, price, support: this.options.support },
    )
    const values = [leaves]
    let cells = together(first)
    for (const level of this.levels) {
      using children = cells
      const [value, ...parents] = device.mapMany(
        (x) => {
          const [counts, means, costs] = x.children.map((part) => level.children(part))
          const voxels = total(counts)
          const mean = ratioOrZero(total(counts.map((count, k) => count.times(means[k]))), voxels)
          const whole = max(mean, 0)
          const gains = counts.map((count, k) =>
            means[k].minus(whole).squared().minus(min(means[k], 0).squared()).times(count),
          )
          const split = total(costs).minus(total(gains).over(2))
          const isWhole = x.price.atMost(split).times(voxels.above(0))
          return [select(isWhole, whole, SPLIT), voxels, mean, min(x.price, split)]
        },
        { children, price },
      )
      values.push(value)
      cells = together(parents)
    }
    cells[Symbol.dispose]()
    return values
  }
}
