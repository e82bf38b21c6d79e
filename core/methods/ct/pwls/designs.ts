import { mean, range } from '../../../base/numbers'
import { inverse } from '../../../base/numerics/matrix'
import { combined } from '../../../costs/operators/algebra'
import { abs, constant, max, min, select, type Value } from '../../../device/formula/value'

// Shi and Fessler's penalty designs. Each fits the weights r >= 0 of four directions to a voxel's profile w(Φ): the
// statistical weight of the rays through it whose normal has the angle Φ.

export interface Design {
  /** The functions of Φ whose means, weighed by the profile, the design needs. */
  readonly moments: readonly ((angle: number) => number)[]
  weights(moments: Value[]): Value[]
  /** The weights for a flat profile of 1. */
  readonly even: readonly number[]
}

/** The order of the weights. */
export const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
] as const

/**
 * Minimises the mean over Φ of (Σ_l r_l cos²(Φ - Φ_l) - w(Φ))² over r >= 0 (27, 30), in closed form. Φ_l is the angle
 * of direction l, and the arguments are the means of w, w cos 2Φ and w sin 2Φ (31).
 */
function fitOfCosines(level: Value, cosine: Value, sine: Value): Value[] {
  const [p, q] = [max(abs(cosine), abs(sine)), min(abs(cosine), abs(sine))]
  const [half, edge] = [level.over(2), p.times(2).minus(level).over(3)]
  const both = (middle: Value, swing: Value) => [middle.plus(swing.times(2)), middle.minus(swing.times(2))]
  const either = (test: Value, yes: (Value | number)[], no: (Value | number)[]) =>
    yes.map((part, l) => select(test, part, no[l]))

  const two = [half.plus(p.times(1.5)).minus(q).times(1.6), 0, q.minus(edge).times(2.4), 0]
  const one = [level.plus(p).times(4 / 3), 0, 0, 0]
  const three = [p.times(4), 0, ...both(level.minus(p.times(2)), q)]
  const four = [...both(half, p), ...both(half, q)]
  const [a, b, c, d] = either(
    p.atMost(level.over(4)),
    four,
    either(p.plus(q).atMost(half), three, either(q.atMost(edge), one, two)),
  )
  const [r1, r2, r3, r4] = either(abs(sine).above(abs(cosine)), [c, d, a, b], [a, b, c, d])
  return [...either(cosine.below(0), [r2, r1], [r1, r2]), ...either(sine.below(0), [r4, r3], [r3, r4])]
}

/** The analytical design. `floor` is the share α that is kept on the two axes, so that no voxel comes loose. */
export const aima = (floor = 0.1): Design => ({
  moments: [() => 1, (angle) => Math.cos(2 * angle), (angle) => Math.sin(2 * angle)],
  weights: ([level, cosine, sine]) =>
    fitOfCosines(level.times(1 - floor), cosine, sine).map((r, l) => max(r, 0).plus(l < 2 ? level.times(floor) : 0)),
  even: [floor, floor, -floor, -floor].map((part) => (1 + part) / 2),
})

const ANGLES = 180
const FREQUENCIES = range(32).map((k) => (k + 0.5) / 64)

/** Direction l's exact gain at each frequency along an angle. */
function gainsOf(l: number, angle: number): number[] {
  const [n, m] = DIRECTIONS[l]
  const along = 2 * Math.PI * (n * Math.cos(angle) + m * Math.sin(angle))
  return FREQUENCIES.map((frequency) => (2 - 2 * Math.cos(frequency * along)) / (n * n + m * m))
}

/** Minimises r'Gr / 2 - h'r over r >= 0: of all the sets of free weights, it takes the one that is optimal. */
function nonNegativeFit(gram: number[][], h: Value[]): Value[] {
  const all = range(h.length)
  let best = { weights: all.map(() => constant(0)), fault: h.reduce((largest, part) => max(largest, part)) }
  for (let set = 1; set < 2 ** h.length; set++) {
    const free = all.filter((l) => set & (1 << l))
    const solver = inverse(free.map((l) => free.map((k) => gram[l][k])))
    const wanted = free.map((l) => h[l])
    const weights = all.map((l) => (free.includes(l) ? combined(solver[free.indexOf(l)], wanted) : constant(0)))
    const fault = all
      .map((l) => (free.includes(l) ? weights[l].times(-gram[l][l]) : h[l].minus(combined(gram[l], weights))))
      .reduce((largest, part) => max(largest, part))
    const isBetter = fault.below(best.fault)
    best = { weights: all.map((l) => select(isBetter, weights[l], best.weights[l])), fault: min(fault, best.fault) }
  }
  return best.weights.map((weight) => max(weight, 0))
}

/** The design that fits the exact frequency responses (32), up to half a cycle for each pixel. */
export function fiin(): Design {
  const all = range(DIRECTIONS.length)
  const products = range(ANGLES).map((step) => {
    const gains = all.map((l) => gainsOf(l, (Math.PI * step) / ANGLES))
    return gains.map((own) => gains.map((other) => mean(own.map((gain, k) => gain * other[k]))))
  })
  const gram = all.map((l) => all.map((k) => mean(products.map((product) => product[l][k]))))
  const at = (angle: number) => products.at(Math.round((angle * ANGLES) / Math.PI) % ANGLES)!
  return {
    moments: all.map((l) => (angle) => at(angle)[l][0] + at(angle)[l][1]),
    weights: (moments) => nonNegativeFit(gram, moments),
    even: [1, 1, 0, 0],
  }
}

export const DESIGNS = { aima, fiin }
