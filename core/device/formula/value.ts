import type { BinaryOp, Node, NodeId, UnaryOp } from './program'
import { activeRecorder } from './recorder'

/** A plain number in a formula is compiled in. Pass a number that changes between calls as an input instead. */
export type Operand = Value | number

/** One float for each element of an array. A formula is a function from Values to Values. */
export class Value {
  constructor(readonly id: NodeId) {}

  plus(other: Operand): Value {
    return binary('add', this, other)
  }
  minus(other: Operand): Value {
    return binary('subtract', this, other)
  }
  times(other: Operand): Value {
    return binary('multiply', this, other)
  }
  over(other: Operand): Value {
    return binary('divide', this, other)
  }
  negated(): Value {
    return this.times(-1)
  }
  squared(): Value {
    return this.times(this)
  }
  /** 1 where true, else 0; so are the other comparisons. */
  below(other: Operand): Value {
    return binary('less', this, other)
  }
  above(other: Operand): Value {
    return binary('less', other, this)
  }
  atMost(other: Operand): Value {
    return binary('lessEqual', this, other)
  }
  atLeast(other: Operand): Value {
    return binary('lessEqual', other, this)
  }
}

export const valueOfNode = (node: Node): Value => new Value(activeRecorder().add(node))

export const constant = (operand: Operand): Value =>
  typeof operand === 'number' ? valueOfNode({ op: 'constant', value: operand }) : operand

const idOf = (operand: Operand): NodeId => constant(operand).id

const binary = (op: BinaryOp, a: Operand, b: Operand): Value => valueOfNode({ op, args: [idOf(a), idOf(b)] })

const unary = (op: UnaryOp) => (a: Operand) => valueOfNode({ op, args: [idOf(a)] })

export const abs = unary('abs')
export const sqrt = unary('sqrt')
export const floor = unary('floor')
/** Stays finite: arguments are clamped to ±87. */
export const exp = (a: Operand): Value => unary('exp')(clamp(a, -87, 87))
/** Stays finite: arguments are raised to 1e-37. */
export const log = (a: Operand): Value => unary('log')(max(a, 1e-37))

export const min = (a: Operand, b: Operand): Value => binary('min', a, b)
export const max = (a: Operand, b: Operand): Value => binary('max', a, b)
export const clamp = (a: Operand, low: Operand, high: Operand): Value => min(max(a, low), high)

export const select = (condition: Value, ifTrue: Operand, ifFalse: Operand): Value =>
  valueOfNode({ op: 'select', args: [condition.id, idOf(ifTrue), idOf(ifFalse)] })

/** a / b where b is positive, else 0. */
export const ratioOrZero = (a: Operand, b: Value): Value => select(b.above(1e-37), constant(a).over(max(b, 1e-37)), 0)

export const total = (terms: readonly Operand[]): Value =>
  terms.length === 0 ? constant(0) : terms.map(constant).reduce((sum, term) => sum.plus(term))

/** Runs `pass` `count` times in the kernel, each time on the values that it last returned. */
export function repeat(
  count: number,
  initial: readonly Operand[],
  pass: (carried: Value[], counter: Value) => readonly Operand[],
): Value[] {
  const wrap = (ids: NodeId[]) => ids.map((id) => new Value(id))
  return wrap(
    activeRecorder().loop(count, initial.map(idOf), (carried, counter) =>
      pass(wrap(carried), new Value(counter)).map(idOf),
    ),
  )
}

/** The sums over k = 0 to count - 1 of the `width` terms that `terms(k)` gives, in one loop. */
export function sumOver(count: number, width: number, terms: (k: Value) => readonly Operand[]): Value[] {
  return repeat(count, new Array<number>(width).fill(0), (sums, k) => terms(k).map((term, i) => sums[i].plus(term)))
}
