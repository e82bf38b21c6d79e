export type UnaryOp = 'abs' | 'sqrt' | 'exp' | 'log' | 'floor'

/** `less` and `lessEqual` give 1 or 0. */
export type BinaryOp = 'add' | 'subtract' | 'multiply' | 'divide' | 'min' | 'max' | 'less' | 'lessEqual'

/** An index into `Program.nodes`. */
export type NodeId = number

/** Every value is a float. `args` name earlier nodes. */
export type Node =
  | { op: 'constant'; value: number }
  | { op: 'scalar'; slot: number }
  /** The element's index along an axis of the shape; axis 2 runs fastest. */
  | { op: 'coordinate'; axis: number }
  /**
   * The array's element `shift` places further on in memory. Past the array's ends the value may be anything, NaN
   * included, since a `select` always discards it; but reading it must not fault.
   */
  | { op: 'element'; slot: number; shift: number }
  /** The table's entry at args[0], a whole number, which the back end clamps to the table. */
  | { op: 'lookup'; slot: number; args: [NodeId] }
  | { op: UnaryOp; args: [NodeId] }
  | { op: BinaryOp; args: [NodeId, NodeId] }
  /** args[1] where args[0] is not 0, else args[2]. The other side may be NaN. */
  | { op: 'select'; args: [NodeId, NodeId, NodeId] }
  /** A loop's counter or one of its carried values. Only its loop assigns it. */
  | { op: 'variable' }

export interface Loop {
  readonly count: number
  readonly counter: NodeId
  readonly variables: NodeId[]
  readonly initial: NodeId[]
  readonly body: Step[]
  /** Assigned to `variables`, all at once, after each pass. After the loop the variables hold its results. */
  readonly next: NodeId[]
}

/** Compute a node, or run a loop. A node computed in a loop's body is never used after that loop. */
export type Step = NodeId | Loop

/** A traced formula: plain data, which each back end compiles once. */
export interface Program {
  /** Equal for equal programs, and unique within a process: a cache key. */
  readonly id: number
  readonly nodes: Node[]
  readonly steps: Step[]
  readonly outputs: NodeId[]
}

export function argumentsOf(node: Node): readonly NodeId[] {
  return 'args' in node ? node.args : []
}

/** Drops the steps that nothing in `used` depends on, and adds to `used` what the others read. */
export function neededSteps(nodes: readonly Node[], steps: readonly Step[], used: Set<NodeId>): Step[] {
  const kept: Step[] = []
  for (const step of [...steps].reverse()) {
    if (typeof step === 'number') {
      if (!used.has(step)) continue
      for (const id of argumentsOf(nodes[step])) used.add(id)
      kept.push(step)
    } else if (step.variables.some((id) => used.has(id))) {
      for (const id of [...step.initial, ...step.next]) used.add(id)
      kept.push({ ...step, body: neededSteps(nodes, step.body, used) })
    }
  }
  return kept.reverse()
}
