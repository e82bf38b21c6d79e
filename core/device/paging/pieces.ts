import { extremes, sum } from '../../base/numbers'
import type { Shape } from '../../geometry/grid'
import type { ArrayId, Backend } from '../backend'
import { inputsOf, outputsOf, perform, sumsOf, type Call, type FormulaCall } from '../calls'
import { planChunks, type Chunk } from '../chunks'
import { voxelIndex } from '../formula/inputs'
import type { NodeId, Program, Step } from '../formula/program'
import { activeRecorder, record } from '../formula/recorder'
import { select, valueOfNode } from '../formula/value'
import { transfers, upload } from './store'

// A call whose arrays do not fit on the device together is made on a few of their planes at a time: views of a
// scan, or rows of a volume. Only tables, sums and the volume that a projector works on, have to be there whole.

export const wholeArraysOf = (call: Call): readonly ArrayId[] =>
  'program' in call ? [...call.bindings.tables, ...sumsOf(call)] : 'volume' in call ? [call.volume] : []

const targetsOf = (call: FormulaCall) => (call.kind === 'evaluate' ? call.targets : [])

export const cutArraysOf = (call: Call): ArrayId[] =>
  'program' in call ? [...new Set([...call.bindings.arrays, ...targetsOf(call)])] : [call.rays]

/** The arrays to cut, which are not on the device. */
interface OffDevice {
  readonly shape: Shape
  read(id: ArrayId, offset: number, count: number): Float32Array
  write(id: ArrayId, offset: number, values: Float32Array): void
}

const NEUTRAL = { sum: 0, max: -3e38 }

/** The formula for a piece. Three more scalars give the piece's first plane, and the planes that are not its halo. */
function pieceProgram(call: FormulaCall): Program {
  const { nodes, steps, outputs } = call.program
  return record(() => {
    const recorder = activeRecorder()
    const [first, from, to] = [0, 1, 2].map((k) =>
      valueOfNode({ op: 'scalar', slot: call.bindings.scalars.length + k }),
    )
    const plane = voxelIndex.y().plus(first)
    const copies = new Map<NodeId, NodeId>()
    const copyOf = (id: NodeId) => copies.get(id)!
    function copy(step: Step): void {
      if (typeof step !== 'number') {
        return void recorder.loop(step.count, step.initial.map(copyOf), (variables, counter) => {
          copies.set(step.counter, counter)
          step.variables.forEach((id, k) => copies.set(id, variables[k]))
          step.body.forEach(copy)
          return step.next.map(copyOf)
        })
      }
      const node = nodes[step]
      const moved = 'args' in node ? ({ ...node, args: node.args.map(copyOf) } as typeof node) : node
      copies.set(step, node.op === 'coordinate' && node.axis === 0 ? plane.id : recorder.add(moved))
    }
    steps.forEach(copy)
    const own = select(plane.atLeast(from), plane.below(to), 0).id
    const neutral = recorder.add({ op: 'constant', value: NEUTRAL[call.kind === 'reduce' ? call.reduction : 'sum'] })
    return outputs
      .map(copyOf)
      .map((id, output) =>
        output < targetsOf(call).length ? id : recorder.add({ op: 'select', args: [own, id, neutral] }),
      )
  })
}

/** The array that holds a piece of this one. No job's array has such an id. */
const pieceId = (id: ArrayId): ArrayId => -id

function callOnPiece(call: Call, whole: Shape, held: Chunk, own: Chunk): Call {
  const shape: Shape = [held.count, whole[1], whole[2]]
  if ('program' in call) {
    const { arrays, scalars } = call.bindings
    const places = [held.first, own.first, own.first + own.count]
    const bindings = { ...call.bindings, shape, arrays: arrays.map(pieceId), scalars: [...scalars, ...places] }
    const piece = { ...call, program: pieceProgram(call), bindings }
    return piece.kind === 'evaluate' ? { ...piece, targets: piece.targets.map(pieceId) } : piece
  }
  const rays = pieceId(call.rays)
  // A batch of events is one plane, so it is never cut.
  if (!('plan' in call && 'views' in call.plan)) return { ...call, rays }
  const stride = call.plan.views.length / whole[0]
  const views = call.plan.views.slice(held.first * stride, (held.first + held.count) * stride)
  return { ...call, rays, plan: { ...call.plan, views, ...('sinogram' in call.plan && { sinogram: shape }) } } as Call
}

/** Makes a call with about `bytes` of the device's memory for the arrays that are cut. */
export async function performInPieces(backend: Backend, call: Call, arrays: OffDevice, bytes: number) {
  const [planes, ...across] = arrays.shape
  const size = across[0] * across[1]
  const cut = cutArraysOf(call)
  const shifts = 'program' in call ? call.program.nodes.map((node) => ('shift' in node ? Math.abs(node.shift) : 0)) : []
  const halo = Math.ceil(Math.max(0, ...shifts) / size)
  const answers: number[][] = []
  for (const own of planChunks(planes, Math.max(bytes / (4 * size * cut.length) - 2 * halo, halo))) {
    const first = Math.max(own.first - halo, 0)
    const held = { first, count: Math.min(own.first + own.count + halo, planes) - first }
    for (const id of cut) {
      backend.allocate(pieceId(id), [held.count, ...across])
      if (inputsOf(call).includes(id))
        upload(backend, pieceId(id), held.count * size, (at, count) => arrays.read(id, first * size + at, count))
    }
    answers.push((await perform(backend, callOnPiece(call, arrays.shape, held, own))) ?? [])
    for (const id of cut) {
      for (const run of outputsOf(call).includes(id) ? transfers(own.count * size) : []) {
        const values = await backend.read(pieceId(id), (own.first - first) * size + run.first, run.count)
        arrays.write(id, own.first * size + run.first, values)
      }
      backend.release(pieceId(id))
    }
    // Pieces must not pile up in the queue of a device that lags behind.
    await backend.finish()
  }
  const combine = call.kind === 'reduce' && call.reduction === 'max' ? (parts: number[]) => extremes(parts)[1] : sum
  return answers[0].map((_, output) => combine(answers.map((answer) => answer[output])))
}
