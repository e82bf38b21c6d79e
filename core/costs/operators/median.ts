import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import type { Field } from '../../device/formula/inputs'
import { max, min, type Value } from '../../device/formula/value'
import { blockOfNine } from './neighbours'

const middleOf = ([a, b, c]: Value[]): Value => max(min(a, b), min(max(a, b), c))

const rowsOf = (block: Value[]): Value[][] => [0, 3, 6].map((first) => block.slice(first, first + 3))

function medianOf(rows: Value[][]): Value {
  const highestLow = rows.map((row) => row.reduce(min)).reduce(max)
  const lowestHigh = rows.map((row) => row.reduce(max)).reduce(min)
  return middleOf([highestLow, middleOf(rows.map(middleOf)), lowestHigh])
}

/** A new image that holds the median of each voxel's 3 x 3 block in its slice. Past the border, the voxel stands in. */
export const medianFiltered = (device: Device, image: DeviceArray): DeviceArray =>
  device.map((x) => medianOf(rowsOf(blockOfNine(x.image))), { image })

/** The median of the block's three rows' medians: nearly that of all nine. */
export const despeckled = (image: Field): Value => middleOf(rowsOf(blockOfNine(image)).map(middleOf))

/**
 * The median of the 3 x 3 block that spans x and another axis: y (1) or z (2). The border is a mirror, so that an
 * outlier on it does not count several times.
 */
export function mirroredMedian(values: Field, other: 1 | 2): Value {
  const at = (x: number, step: number, outside?: Value) =>
    values.neighbour([x, other === 1 ? step : 0, other === 2 ? step : 0], outside)
  return medianOf(
    [-1, 0, 1].map((step) => [-1, 0, 1].map((x) => at(x, step, at(x, -step, at(-x, step, at(-x, -step)))))),
  )
}
