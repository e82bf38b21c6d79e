import {
  neededSteps,
  type Loop,
  type Node,
  type NodeId,
  type Program,
  type Step,
} from '../../core/device/formula/program'
import { doWhile, f32x4, i32, i32x4, ifElse, v128, type Code, type KernelBuilder, type Local } from './assembler'
import { elementaryFunctions } from './elementary'
import { coordinatesFrom, type Coordinates } from './formula-coordinates'
import { interiorOf } from './formula-interior'
import { HEADER, slotWord } from './formula-record'

/** Turns a program's steps into code for the four elements that start at `index`. */
export class StepCompiler {
  /** Runs once in each task, before the steps. */
  readonly prologue: Code[] = []
  /** Present if a step has asked for one. */
  coordinates?: Coordinates
  /** The edge tests that are known to hold, while the steps for the interior are compiled. */
  private passed = new Set<NodeId>()
  private readonly values: Local[]
  private readonly words = new Map<number, Local>()
  /** Whole numbers that are the same in all lanes, such as a loop's counter, as scalar code: lookups need no gather. */
  private readonly integers = new Map<NodeId, Code>()

  constructor(
    private readonly builder: KernelBuilder,
    private readonly program: Program,
    private readonly index: Local,
  ) {
    this.values = program.nodes.map(() => builder.vector())
  }

  readonly value = (id: NodeId): Code => this.values[id].get

  word(word: number): Code {
    if (!this.words.has(word)) {
      this.words.set(word, this.builder.integer())
      this.prologue.push(this.words.get(word)!.set(i32.load(this.builder.job.get, 4 * word)))
    }
    return this.words.get(word)!.get
  }

  address(word: number, element: Code): Code {
    return i32.add(this.word(word), i32.shiftLeft(element, i32.of(2)))
  }

  /** The program's steps. A long formula that ends in a plain choice, as of the field of view, skips what is not chosen. */
  body(): Code {
    const { nodes, steps, outputs } = this.program
    const last = nodes[outputs[0]]
    if (outputs.length > 1 || last.op !== 'select') return this.allSteps()
    const [test, , otherwise] = last.args
    const plain = neededSteps(nodes, steps, new Set([test, otherwise]))
    if (plain.length > steps.length / 8) return this.allSteps()
    const [before, chosen] = [this.steps(plain), v128.anyTrue(this.mask(test))]
    return [before, ifElse(chosen, this.allSteps(), this.values[outputs[0]].set(this.value(otherwise)))]
  }

  private allSteps(): Code {
    const { tests, steps, reach } = interiorOf(this.program)
    const anywhere = this.steps(this.program.steps)
    if (tests.size === 0) return anywhere
    const masks = [...tests].map((id) => this.mask(id)).reduce((all, mask) => v128.and(all, mask))
    // In a piece of a larger array, a neighbour may exist and yet not be at hand.
    const [back, ahead] = reach.map((shift) => i32.add(this.index.get, i32.of(shift)))
    const atHand = i32.and(i32.less(i32.of(-1), back), i32.less(ahead, this.word(HEADER.length)))
    const inside = [this.steps(steps), i32.and(i32x4.allTrue(masks), atHand)]
    this.passed = tests
    return ifElse(inside, this.steps(this.program.steps), anywhere)
  }

  private steps(steps: readonly Step[]): Code {
    return steps.map((step) => (typeof step === 'number' ? this.assignment(step) : this.loop(step)))
  }

  private assignment(id: NodeId): Code {
    const node = this.program.nodes[id]
    if (node.op === 'constant' && Number.isInteger(node.value) && Math.abs(node.value) < 2 ** 24) {
      this.integers.set(id, i32.of(node.value))
    } else if (node.op === 'add' || node.op === 'subtract' || node.op === 'multiply') {
      const [a, b] = node.args.map((argument) => this.integers.get(argument))
      if (a && b) this.integers.set(id, i32[node.op](a, b))
    }
    const code = this.values[id].set(this.expression(node))
    if (node.op !== 'scalar') return code
    this.prologue.push(code)
    return []
  }

  private loop({ count, counter, variables, initial, body, next }: Loop): Code {
    const pass = this.builder.integer()
    this.integers.set(counter, pass.get)
    // The stack holds every new value before any is stored, since one variable may feed another.
    const assign = (ids: NodeId[]) => [ids.map(this.value), variables.map((id) => this.values[id].set([])).reverse()]
    const once = [
      this.values[counter].set(f32x4.fromIntegers(i32x4.splat(pass.get))),
      this.steps(body),
      assign(next),
      pass.set(i32.add(pass.get, i32.of(1))),
    ]
    return [assign(initial), pass.set(i32.of(0)), count > 0 ? doWhile(once, i32.less(pass.get, i32.of(count))) : []]
  }

  private expression(node: Node): Code {
    switch (node.op) {
      case 'constant':
        return f32x4.of(node.value)
      case 'scalar':
        return i32x4.splat(this.word(slotWord('scalar', node.slot)))
      case 'coordinate':
        return this.coordinate(node.axis)
      case 'element':
        return this.element(slotWord('array', node.slot), node.shift)
      case 'lookup':
        return this.lookup(node.slot, node.args[0])
      case 'exp':
      case 'log':
        return elementaryFunctions[node.op](this.builder, this.value(node.args[0]))
      case 'less':
      case 'lessEqual':
        return v128.and(f32x4[node.op](...node.args.map(this.value)), f32x4.of(1))
      case 'select':
        if (this.holds(node.args[0])) return this.value(node.args[1])
        return v128.select(this.value(node.args[1]), this.value(node.args[2]), this.mask(node.args[0]))
      case 'abs':
        return v128.and(this.value(node.args[0]), i32x4.of(0x7fffffff))
      case 'multiply': {
        const factor = this.program.nodes[node.args[1]]
        const isOne = factor.op === 'constant' && factor.value === 1
        return isOne ? this.value(node.args[0]) : f32x4.multiply(...node.args.map(this.value))
      }
      case 'variable':
        throw new Error('A loop variable is no step')
      default:
        return f32x4[node.op](...node.args.map(this.value))
    }
  }

  private mask(id: NodeId): Code {
    const node = this.program.nodes[id]
    if (node.op === 'less' || node.op === 'lessEqual') return f32x4[node.op](...node.args.map(this.value))
    if (node.op === 'multiply' && this.isTest(id)) return v128.and(...node.args.map((test) => this.mask(test)))
    return f32x4.notEqual(this.value(id), f32x4.of(0))
  }

  /** A comparison, or a product of them. */
  private isTest(id: NodeId): boolean {
    const node = this.program.nodes[id]
    return node.op === 'multiply' ? node.args.every((part) => this.isTest(part)) : node.op.startsWith('less')
  }

  private holds(id: NodeId): boolean {
    const node = this.program.nodes[id]
    return node.op === 'multiply' ? node.args.every((part) => this.holds(part)) : this.passed.has(id)
  }

  /** At an edge the place is kept within a vector of the array, where the heap has room to read. */
  private element(array: number, shift: number): Code {
    if (shift === 0 || this.passed.size > 0)
      return v128.load(i32.add(this.address(array, this.index.get), i32.of(4 * shift)))
    const place = i32.add(this.index.get, i32.of(shift))
    return v128.load(
      this.address(array, shift < 0 ? atLeast(place, i32.of(-4)) : atMost(place, this.word(HEADER.length))),
    )
  }

  private coordinate(axis: number): Code {
    this.coordinates ??= coordinatesFrom(this.builder, this.index.get, (at) => this.word(at))
    return this.coordinates.lanes[axis].get
  }

  private lookup(slot: number, index: NodeId): Code {
    const table = slotWord('table', slot)
    const last = i32.subtract(this.word(slotWord('tableLength', slot)), i32.of(1))
    const integer = this.integers.get(index)
    if (integer) return v128.loadSplat(this.address(table, atMost(atLeast(integer, i32.of(0)), last)))

    const entries = this.builder.vector()
    const entry = (lane: number) => this.address(table, i32x4.lane(lane)(entries.get))
    const inside = i32x4.min(i32x4.max(i32x4.fromFloats(this.value(index)), i32x4.of(0)), i32x4.splat(last))
    return [
      entries.set(inside),
      [1, 2, 3].reduce((loaded, lane) => v128.loadLane(lane)(entry(lane), loaded), v128.loadSplat(entry(0))),
    ]
  }
}

export const atMost = (value: Code, limit: Code): Code => i32.select(value, limit, i32.less(value, limit))

const atLeast = (value: Code, limit: Code): Code => i32.select(limit, value, i32.less(value, limit))
