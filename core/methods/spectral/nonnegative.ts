import { InputError } from '../../base/errors'
import { range } from '../../base/numbers'
import { columnLengths, inverse, product, unitGram, type Matrix } from '../../base/numerics/matrix'
import { combined } from '../../costs/operators/algebra'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, min, repeat, select, type Value } from '../../device/formula/value'

/** Each one more doubles the work. */
const MAX_MATERIALS = 10

/**
 * A row for each material, to apply to the unconstrained solution. It gives the material's amount if it is in `used`,
 * and else how steeply the misfit rises when it is added. All are non-negative for the optimum's set alone.
 */
function conditionsFor(curvature: Matrix, used: readonly number[]): number[][] {
  const size = curvature.length
  const rows = used.map((m) => curvature[m])
  const fit = used.length > 0 ? product(inverse(rows.map((row) => used.map((m) => row[m]))), rows) : []
  const amounts = range(size).map((m) => fit[used.indexOf(m)] ?? new Array<number>(size).fill(0))
  const pull = product(curvature, amounts)
  return range(size).map((m) => (used.includes(m) ? amounts[m] : pull[m].map((entry, j) => entry - curvature[m][j])))
}

/**
 * Non-negative least squares in each voxel, in place: x ← argmin over v >= 0 of ‖C (v - x)‖, where x holds the
 * least-squares `amounts` and C, `readings`, has a row for each image. Every set of materials is tried against the
 * optimality conditions, which unlike the misfits of two close fits do not cancel in float32.
 */
export function makeNonnegative(device: Device, amounts: readonly DeviceArray[], readings: Matrix): void {
  const size = amounts.length
  if (size > MAX_MATERIALS) {
    throw new InputError(`Non-negative least squares takes at most ${MAX_MATERIALS} materials, not ${size}.`)
  }
  const [lengths, curvature] = [columnLengths(readings), unitGram(readings)]
  const sets = range(2 ** size).map((bits) => range(size).filter((m) => bits & (1 << m)))
  using conditions = device.table(sets.flatMap((used) => conditionsFor(curvature, used).flat()))
  using members = device.table(sets.flatMap((used) => range(size).map((m) => +used.includes(m))))
  device.updateMany(
    amounts,
    (x) => {
      const free = x.amounts.map((amount, m) => amount.times(x.lengths[m]))
      const rowOf = (set: Value, m: number) =>
        range(size).map((j) => x.conditions.at(set.times(size * size).plus(m * size + j)))
      const testsOf = (set: Value) => range(size).map((m) => combined(rowOf(set, m), free))
      const [, best] = repeat(sets.length, [-1e30, 0], ([bestMargin, bestSet], set) => {
        const margin = testsOf(set).reduce(min)
        return [max(margin, bestMargin), select(margin.above(bestMargin), set, bestSet)]
      })
      return testsOf(best).map((test, m) =>
        max(test, 0)
          .times(x.members.at(best.times(size).plus(m)))
          .over(x.lengths[m]),
      )
    },
    { amounts, lengths, conditions, members },
  )
}
