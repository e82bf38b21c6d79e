import { range } from '../base/numbers'
import type { Shape } from '../geometry/grid'
import { DeviceArray, DeviceSums, DeviceTable, DeviceScalar, type Scalar } from './array'
import type { ArrayId, Bindings } from './backend'
import { Field, Lookup } from './formula/inputs'
import type { Program } from './formula/program'
import { record } from './formula/recorder'
import { constant, valueOfNode, type Operand, type Value } from './formula/value'

/** Arrays, tables, sums and numbers, in lists and records of any depth. */
export type Input =
  DeviceArray | DeviceTable | DeviceSums | Scalar | undefined | readonly Input[] | { readonly [name: string]: Input }

/** Inputs as a formula sees them. */
export type Traced<T> = T extends DeviceArray
  ? Field
  : T extends DeviceTable
    ? Lookup
    : T extends DeviceSums
      ? Value[]
      : T extends Scalar
        ? Value
        : T extends undefined
          ? undefined
          : T extends readonly (infer Item)[]
            ? Traced<Item>[]
            : { [Name in keyof T]: Traced<T[Name]> }

export type Formula<Inputs, Output = Operand> = (inputs: Traced<Inputs>) => Output

/** Runs the formula on stand-ins for its inputs. Tracing takes microseconds, so only compilation is cached. */
export function bind<Inputs>(
  formula: Formula<Inputs, readonly Operand[]>,
  inputs: Inputs,
  targets: readonly DeviceArray[],
): { program: Program; bindings: Bindings } {
  const arrays: ArrayId[] = []
  const tables: ArrayId[] = []
  const scalars: number[] = []
  const shapes: Shape[] = targets.map((target) => target.shape)
  const slotOf = (ids: ArrayId[], id: ArrayId) => (ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1)

  function standIn(input: Input): unknown {
    if (input === undefined) return undefined
    if (typeof input === 'number') return valueOfNode({ op: 'scalar', slot: scalars.push(input) - 1 })
    if (input instanceof DeviceScalar) return new Lookup(slotOf(tables, input.sums.id), input.sums.length).at(0)
    if (input instanceof DeviceTable) return new Lookup(slotOf(tables, input.id), input.length)
    if (input instanceof DeviceSums) {
      const pairs = new Lookup(slotOf(tables, input.id), input.length)
      return range(input.count).map((index) => pairs.at(2 * index))
    }
    if (input instanceof DeviceArray) {
      shapes.push(input.shape)
      return new Field(slotOf(arrays, input.id), input.shape)
    }
    if (Array.isArray(input)) return input.map(standIn)
    return Object.fromEntries(Object.entries(input).map(([name, item]) => [name, standIn(item)]))
  }

  const program = record(() => formula(standIn(inputs as Input) as Traced<Inputs>).map((value) => constant(value).id))
  const [shape] = shapes
  if (!shape) throw new Error('A formula needs at least one array')
  const odd = shapes.find((other) => other.join() !== shape.join())
  if (odd) throw new Error(`A formula's arrays differ in shape: ${shape.join('x')} and ${odd.join('x')}`)
  for (const node of program.nodes) {
    if (node.op === 'element' && node.shift !== 0 && targets.some((target) => target.id === arrays[node.slot])) {
      throw new Error('A formula cannot overwrite an array whose neighbours it reads')
    }
  }
  return { program, bindings: { shape, arrays, tables, scalars } }
}
