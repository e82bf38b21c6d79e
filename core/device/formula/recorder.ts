import { argumentsOf, neededSteps, type Node, type NodeId, type Program, type Step } from './program'

interface Block {
  readonly steps: Step[]
  readonly known: Map<string, NodeId>
}

const programIds = new Map<string, number>()

/** A formula is traced at each call, and JSON would take most of that time. */
function keyOf(node: Node): string {
  if (node.op === 'constant') return `${node.value}`
  if (node.op === 'coordinate') return `@${node.axis}`
  if (node.op === 'element') return `${node.slot}[${node.shift}]`
  const [a = '', b = '', c = ''] = argumentsOf(node)
  return `${node.op}${'slot' in node ? node.slot : ''} ${a} ${b} ${c}`
}

/** Collects a formula's operations, sharing repeated ones and lifting out of a loop what does not change in it. */
export class Recorder {
  private readonly nodes: Node[] = []
  private readonly keys: string[] = []
  private readonly depths: number[] = []
  private readonly blocks: Block[] = [{ steps: [], known: new Map() }]

  add(node: Node): NodeId {
    let depth = 0
    for (const id of argumentsOf(node)) depth = Math.max(depth, this.depths[id])
    const block = this.blocks[depth]
    if (!block) throw new Error('A value from inside a loop was used after it')
    if (node.op === 'constant' && !Number.isFinite(Math.fround(node.value))) {
      throw new Error(`A formula's constants must be finite in float32, not ${node.value}`)
    }
    const key = keyOf(node)
    let id = block.known.get(key)
    if (id === undefined) {
      id = this.push(node, depth, key)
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
    const steps = neededSteps(this.nodes, this.blocks[0].steps, new Set(outputs))
    const text = `${this.keys.join(';')} ${JSON.stringify([steps, outputs])}`
    if (!programIds.has(text)) programIds.set(text, programIds.size)
    return { id: programIds.get(text)!, nodes: this.nodes, steps, outputs }
  }

  private push(node: Node, depth: number, key = keyOf(node)): NodeId {
    this.keys.push(key)
    this.depths.push(depth)
    return this.nodes.push(node) - 1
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
