import type { Shape } from '../geometry/grid'
import type { HelixPlan } from '../geometry/helix-plan'
import type { EventPlan } from '../geometry/pet/event-plan'
import type { LinePlan } from '../geometry/pet/line-plan'
import type { ProjectionPlan } from '../geometry/projection-plan'
import type { Program } from './formula/program'

export const lengthOf = (shape: Shape): number => shape[0] * shape[1] * shape[2]

/** A read with a stride, from what gives `length` elements in a row. The result is a copy. */
export function strided(run: (length: number) => ArrayLike<number>, count: number, stride: number): Float32Array {
  const [source, values] = [run(Math.max((count - 1) * stride + 1, 0)), new Float32Array(count)]
  for (let i = 0; i < count; i++) values[i] = source[i * stride]
  return values
}

export type ArrayId = number

/** What a program's slots stand for. Every array, and every target, has `shape`; a table may have any. */
export interface Bindings {
  readonly shape: Shape
  readonly arrays: readonly ArrayId[]
  readonly tables: readonly ArrayId[]
  readonly scalars: readonly number[]
  /** For `evaluate`: a pair of floats for each output that has no target, its sum's nearest float32 and the rest. */
  readonly sums?: ArrayId
}

export type Reduction = 'sum' | 'max'

/**
 * What each kind of hardware implements. Calls take effect in order, and may return before the work is done: a
 * failure then rejects the next call that returns a promise. Arguments are plain data, so that a back end can live in
 * another process, and the caller may reuse them once the call has returned.
 */
export interface Backend {
  readonly kind: 'cpu' | 'gpu'
  /** For people: "2 threads", or the adapter's name. */
  readonly name: string

  /** A new float32 array of zeros. */
  allocate(id: ArrayId, shape: Shape): void
  release(id: ArrayId): void
  /** Offsets and counts are in elements. */
  write(id: ArrayId, offset: number, values: Float32Array): void
  /** The `count` elements lie `stride` apart, by default 1. */
  read(id: ArrayId, offset: number, count: number, stride?: number): Promise<Float32Array>

  /**
   * Stores the first outputs in the targets, and adds the sums of the others to `bindings.sums`. A target may also be an
   * input, unless it is read at a shift or as a table.
   */
  evaluate(program: Program, bindings: Bindings, targets: readonly ArrayId[]): void
  /** One number for each output. Sums are as good as float32 terms added in float64. */
  reduce(program: Program, bindings: Bindings, reduction: Reduction): Promise<number[]>

  /** projections += A volume */
  forward(plan: ProjectionPlan, volume: ArrayId, projections: ArrayId): void
  /** volume += transpose(A) projections */
  back(plan: ProjectionPlan, projections: ArrayId, volume: ArrayId): void
  /** volume += the back projection of FBP, which averages over `rowWidth` >= 1 rows. See `docs/architecture/projectors.md`. */
  backFiltered(plan: ProjectionPlan, projections: ArrayId, volume: ArrayId, rowWidth: number): void
  /** volume += the back projection of weighted FBP, from a helix's parallel views */
  backHelical(plan: HelixPlan, projections: ArrayId, volume: ArrayId): void
  /** sinogram += the integrals along a PET scanner's lines of response */
  forwardLines(plan: LinePlan, volume: ArrayId, sinogram: ArrayId): void
  /** volume += the transpose of that */
  backLines(plan: LinePlan, sinogram: ArrayId, volume: ArrayId): void
  /** values += the integrals that some timed events see */
  forwardEvents(plan: EventPlan, volume: ArrayId, values: ArrayId): void
  /** volume += the transpose of that */
  backEvents(plan: EventPlan, values: ArrayId, volume: ArrayId): void
  /** In place: p[column] = sum over c of taps[|column - c|] * p[c]. There are as many taps as columns. */
  filterColumns(projections: ArrayId, taps: Float32Array): void

  /** Resolves when all work so far is done. */
  finish(): Promise<void>
  /** Frees every array, and the hardware. */
  close(): Promise<void>
}
