import { extremes } from '../../core/base/numbers'
import { argumentsOf, type NodeId, type Program } from '../../core/device/formula/program'

/**
 * How a stencil asks whether its neighbours exist. Where they all do, which is nearly everywhere, a kernel takes a
 * second copy of its steps that neither tests nor guards an address.
 */
export function interiorOf({ nodes }: Program) {
  const shiftOf = (id: NodeId) => (nodes[id].op === 'element' ? nodes[id].shift : 0)
  const factorsOf = (id: NodeId): NodeId[] =>
    nodes[id].op === 'multiply' ? argumentsOf(nodes[id]).flatMap(factorsOf) : [id]
  const withSources = (id: NodeId): NodeId[] => [...argumentsOf(nodes[id]).flatMap(withSources), id]
  const tests = new Set(
    nodes.flatMap((node) => (node.op === 'select' && shiftOf(node.args[1]) !== 0 ? factorsOf(node.args[0]) : [])),
  )
  return {
    tests,
    /** What the tests need computed, in order. */
    steps: [...new Set([...tests].flatMap(withSources))],
    /** The farthest reads, back and ahead. */
    reach: extremes(nodes.map((_, id) => shiftOf(id))),
  }
}
