import type { Field } from '../formula/inputs'
import { max, min, type Value } from '../formula/value'

const middleOf = (a: Value, b: Value, c: Value) => max(min(a, b), min(max(a, b), c))

/** The median of the 3 x 3 block that spans x and another axis: y (1) or z (2). The border is a mirror. */
export function medianOfNine(values: Field, other: 1 | 2): Value {
  const at = (x: number, step: number, outside?: Value) =>
    values.neighbour([x, other === 1 ? step : 0, other === 2 ? step : 0], outside)
  const lines = [-1, 0, 1].map((step) => [-1, 0, 1].map((x) => at(x, step, at(x, -step, at(-x, step, at(-x, -step))))))
  const [lows, highs] = [min, max].map((pick) => lines.map((line) => line.reduce((a, b) => pick(a, b))))
  const [a, b, c] = lines.map(([left, here, right]) => middleOf(left, here, right))
  return middleOf(max(max(lows[0], lows[1]), lows[2]), middleOf(a, b, c), min(min(highs[0], highs[1]), highs[2]))
}
