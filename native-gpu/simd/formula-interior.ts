import { argumentsOf, type NodeId, type Program } from '../../core/formula/program'

/**
 * The comparisons by which a stencil asks whether a neighbour exists. Where they all hold, which is nearly everywhere,
 * a kernel takes a second copy of its steps that neither tests nor guards an address.
 */
export function edgeTestsOf({ nodes }: Program): Set<NodeId> {
  const factorsOf = (id: NodeId): NodeId[] =>
    nodes[id].op === 'multiply' ? argumentsOf(nodes[id]).flatMap(factorsOf) : [id]
  const guards = nodes.flatMap((node) => {
    if (node.op !== 'select') return []
    const chosen = nodes[node.args[1]]
    return chosen.op === 'element' && chosen.shift !== 0 ? factorsOf(node.args[0]) : []
  })
  return new Set(guards)
}
