import type { BinaryOp, Loop, Node, NodeId, Program, Step } from '../../../core/device/formula/program'

/** WGSL expressions for what lies outside a program. */
export interface Inputs {
  scalar(slot: number): string
  coordinate(axis: number): string
  element(slot: number, shift: number): string
  lookup(slot: number, index: string): string
}

export const nameOf = (id: NodeId): string => `n${id}`

const BINARY: Record<BinaryOp, (a: string, b: string) => string> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  min: (a, b) => `min(${a}, ${b})`,
  max: (a, b) => `max(${a}, ${b})`,
  less: (a, b) => `f32(${a} < ${b})`,
  lessEqual: (a, b) => `f32(${a} <= ${b})`,
}

function expression(node: Node, inputs: Inputs): string {
  const [a, b, c] = 'args' in node ? node.args.map(nameOf) : []
  switch (node.op) {
    case 'constant':
      return `${Math.fround(node.value).toExponential()}f`
    case 'scalar':
      return inputs.scalar(node.slot)
    case 'coordinate':
      return inputs.coordinate(node.axis)
    case 'element':
      return inputs.element(node.slot, node.shift)
    case 'lookup':
      return inputs.lookup(node.slot, a)
    case 'select':
      return `select(${c}, ${b}, ${a} != 0.0)`
    case 'abs':
    case 'sqrt':
    case 'exp':
    case 'log':
    case 'floor':
      return `${node.op}(${a})`
    case 'variable':
      throw new Error('Only its loop assigns a variable')
    default:
      return BINARY[node.op](a, b)
  }
}

/** A program as WGSL statements, after which `nameOf(output)` holds each output. */
export function statementsOf(program: Program, inputs: Inputs): string {
  // Constants get a `let` too: in a constant expression, a division by zero would fail to compile.
  const block = (steps: readonly Step[]): string[] =>
    steps.flatMap((step) =>
      typeof step === 'number' ? `let ${nameOf(step)} = ${expression(program.nodes[step], inputs)};` : loop(step),
    )

  function loop({ count, counter, variables, initial, body, next }: Loop): string[] {
    const index = `pass${counter}`
    return [
      ...variables.map((id, i) => `var ${nameOf(id)} = ${nameOf(initial[i])};`),
      `for (var ${index} = 0; ${index} < ${count}; ${index}++) {`,
      `let ${nameOf(counter)} = f32(${index});`,
      ...block(body),
      ...variables.map((id, i) => `let next${id} = ${nameOf(next[i])};`),
      ...variables.map((id) => `${nameOf(id)} = next${id};`),
      '}',
    ]
  }

  return block(program.steps).join('\n')
}
