import { range } from '../../base/numbers'
import type { Problem } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Field } from '../../device/formula/inputs'
import { abs, clamp, max, min, ratioOrZero, total, type Value } from '../../device/formula/value'
import { hasIndependentRows, pixelAtAxis } from '../../geometry/geometry'
import { alongAxis } from './neighbours'

// Voxels cannot hold an edge that cuts through them, so a close fit overshoots by about 5% on both sides: a dark line
// inside bone, and stripes in the skin. Beside such an edge, soft tissue is evened out with its neighbours.
// Their pull is limited to about the overshoot, so the edge stays sharp, and small dense parts keep their values.

/** The steps that count as no edge and as a full one, as shares of the object's value. */
const STRONG = [0.4, 0.65] as const
/** The greatest second difference over the step's height, for an edge that does not ring and for one that does. */
const SHARP = [0.25, 0.4] as const
const PASSES = 3
const SIDE_WEIGHT = 0.2
/** The most of a difference that counts, as a share of the edge's height. */
const LIMIT = 0.11
/** Where soft tissue begins and ends, as shares of the object's value. */
const TISSUE = { from: [0.62, 0.75], to: [1.35, 1.15] } as const

const ramp = (value: Value, [from, to]: readonly number[]): Value => clamp(value.minus(from).over(to - from), 0, 1)

const isTissue = (share: Value): Value => ramp(share, TISSUE.from).times(ramp(share, TISSUE.to))

/** Within two voxels of a strong, sharp edge across an axis, its height. Elsewhere 0. */
function nearSharpEdge(image: Field, axis: number, level: Value): Value {
  const line = range(7).map((index) => (index === 3 ? image : image.neighbour(alongAxis(axis, index - 3))))
  const height = line.reduce<Value>(max, image).minus(line.reduce<Value>(min, image))
  const bends = range(5).map((index) => abs(line[index].plus(line[index + 2]).minus(line[index + 1].times(2))))
  const bend = bends.reduce((a, b) => max(a, b))
  return height.times(ramp(height.over(level), STRONG)).times(ramp(ratioOrZero(bend, height), SHARP))
}

/** Takes over `image`, whose object has the value `level`. Away from such edges nothing changes. */
export function withoutRinging({ device, scan, grid }: Problem, image: DeviceArray, level: number): DeviceArray {
  if (scan.projectedFrom) return image
  const { geometry } = scan
  const slicesRing = !hasIndependentRows(geometry) && grid.size[2] > 1 && grid.voxel[2] < 2 * pixelAtAxis(geometry)[1]
  for (const axes of slicesRing ? [[0, 1], [2]] : [[0, 1]]) {
    using edges = device.map(
      (x) => axes.map((axis) => nearSharpEdge(x.image, axis, x.level)).reduce((a, b) => max(a, b)),
      { image, level },
    )
    for (const axis of range(PASSES).flatMap(() => axes)) {
      using before = image
      image = device.map(
        (x) => {
          const flows = [1, -1].map((step) => {
            const way = alongAxis(axis, step)
            const most = max(x.edges.neighbour(way), x.edges).times(LIMIT)
            return clamp(x.before.neighbour(way).minus(x.before), most.negated(), most)
          })
          return x.before.plus(
            total(flows)
              .times(isTissue(x.before.over(x.level)))
              .times(SIDE_WEIGHT),
          )
        },
        { before, edges, level },
      )
    }
  }
  return image
}
