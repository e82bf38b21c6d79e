import { clamp } from '../../core/base/numbers'
import { lengthOf, type Bindings } from '../../core/device/backend'
import { argumentsOf, type Program, type Step } from '../../core/device/formula/program'

const OPERATIONS = {
  abs: Math.abs,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  floor: Math.floor,
  min: Math.min,
  max: Math.max,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  less: (a, b) => Number(a < b),
  lessEqual: (a, b) => Number(a <= b),
  select: (condition, a, b) => (condition !== 0 ? a : b),
}

/** Runs a program in float64, one element at a time. `contents` gives the values of an array or table by its id. */
export function interpret(program: Program, bindings: Bindings, contents: (id: number) => ArrayLike<number>) {
  const { shape, scalars } = bindings
  const [arrays, tables] = [bindings.arrays.map(contents), bindings.tables.map(contents)]
  const values = new Float64Array(program.nodes.length)
  const strides = [shape[1] * shape[2], shape[2], 1]

  function compute(id: number, index: number) {
    const node = program.nodes[id]
    const args = argumentsOf(node).map((argument) => values[argument])
    if (node.op === 'constant') return node.value
    if (node.op === 'scalar') return scalars[node.slot]
    if (node.op === 'coordinate') return Math.floor(index / strides[node.axis]) % shape[node.axis]
    if (node.op === 'element') return arrays[node.slot][index + node.shift] ?? NaN
    if (node.op === 'lookup') return tables[node.slot][clamp(args[0], 0, tables[node.slot].length - 1)]
    return OPERATIONS[node.op](...args)
  }

  function assign(targets: number[], sources: number[]) {
    sources.map((id) => values[id]).forEach((value, i) => (values[targets[i]] = value))
  }

  function run(steps: Step[], index: number) {
    for (const step of steps) {
      if (typeof step === 'number') {
        values[step] = compute(step, index)
        continue
      }
      assign(step.variables, step.initial)
      for (let pass = 0; pass < step.count; pass++) {
        values[step.counter] = pass
        run(step.body, index)
        assign(step.variables, step.next)
      }
    }
  }

  const outputs = program.outputs.map(() => new Float64Array(lengthOf(shape)))
  for (let index = 0; index < lengthOf(shape); index++) {
    run(program.steps, index)
    program.outputs.forEach((id, output) => (outputs[output][index] = values[id]))
  }
  return outputs
}
