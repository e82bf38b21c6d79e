import { argumentsOf, type Loop, type Node, type NodeId, type Program, type Step } from './program'

interface Block {
  readonly steps: Step[]
  readonly known: Map<string, NodeId>
}

const programIds = new Map<string, number>()

/** Collects a formula's operations, sharing repeated ones and lifting out of a loop what does not change in it. */
export class Recorder {
  private readonly nodes: Node[] = []
  private readonly depths: number[] = []
  private readonly blocks: Block[] = [{ steps: [], known: new Map() }]

  add(node: Node): NodeId {
    const depth = Math.max(0, ...argumentsOf(node).map((id) => this.depths[id]))
    const block = this.blocks[depth]
    if (!block) throw new Error('A value from inside a loop was used after it')
    if (node.op === 'constant' && !Number.isFinite(Math.fround(node.value))) {
      throw new Error(`A formula's constants must be finite in float32, not ${node.value}`)
    }
    const key = JSON.stringify(node)
    let id = block.known.get(key)
    if (id === undefined) {
      id = this.push(node, depth)
      block.known.set(key, id)
      block.steps.push(id)
    }
    return id
  }

  loop(count: number, initial: NodeId[], pass: (variables: NodeId[], counter: NodeId) => NodeId[]): NodeId[] {
    const outer = this.blocks.length - 1
    const counter = this.push({ op: 'variable' }, outer + 1)
    const variables = initial.map(() => this.push({ op: 'variable' }, outer + 1))
    const body: Block = { steps: [], known: new Map() }
    this.blocks.push(body)
    const next = pass(variables, counter)
    this.blocks.pop()
    for (const id of [counter, ...body.known.values()]) this.depths[id] = Infinity
    for (const id of variables) this.depths[id] = outer
    this.blocks[outer].steps.push({ count, counter, variables, initial, body: body.steps, next })
    return variables
  }

  finish(outputs: NodeId[]): Program {
    const steps = this.needed(this.blocks[0].steps, new Set(outputs))
    const text = JSON.stringify([this.nodes, steps, outputs])
    if (!programIds.has(text)) programIds.set(text, programIds.size)
    return { id: programIds.get(text)!, nodes: this.nodes, steps, outputs }
  }

  private push(node: Node, depth: number): NodeId {
    this.depths.push(depth)
    return this.nodes.push(node) - 1
  }

  /** Drops the steps that nothing in `used` depends on, and adds to `used` what the others read. */
  private needed(steps: Step[], used: Set<NodeId>): Step[] {
    const kept: Step[] = []
    for (const step of [...steps].reverse()) {
      if (typeof step === 'number') {
        if (!used.has(step)) continue
        for (const id of argumentsOf(this.nodes[step])) used.add(id)
        kept.push(step)
      } else if (step.variables.some((id) => used.has(id))) {
        for (const id of [...step.initial, ...step.next]) used.add(id)
        kept.push({ ...step, body: this.needed(step.body, used) } satisfies Loop)
      }
    }
    return kept.reverse()
  }
}

let active: Recorder | undefined

export function activeRecorder(): Recorder {
  if (!active) throw new Error('Formula values exist only while a device traces the formula')
  return active
}

export function record(trace: () => NodeId[]): Program {
  const recorder = (active = new Recorder())
  try {
    return recorder.finish(trace())
  } finally {
    active = undefined
  }
}
