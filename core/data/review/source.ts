import type { Placement } from '../../geometry/grid'

/** A volume held slice by slice, so that it can be shown while it arrives and needs no one huge array. */
export interface Stack extends Placement {
  readonly slices: readonly Float32Array[]
}

/**
 * Values at any patient position: a weighted sum of volumes, which need not share a grid. That covers a plain map, an
 * image at any energy, and a difference. The first volume's voxels are the source's own.
 */
export interface Source<Voxels extends Placement = Stack> {
  readonly terms: readonly { readonly voxels: Voxels; readonly weight: number }[]
  readonly offset: number
}

export const sourceOf = <Voxels extends Placement>(voxels: Voxels): Source<Voxels> => ({
  terms: [{ voxels, weight: 1 }],
  offset: 0,
})

export const ownVoxels = <Voxels extends Placement>({ terms }: Source<Voxels>): Voxels => terms[0].voxels

export const difference = <Voxels extends Placement>(a: Source<Voxels>, b: Source<Voxels>): Source<Voxels> => ({
  terms: [...a.terms, ...b.terms.map(({ voxels, weight }) => ({ voxels, weight: -weight }))],
  offset: a.offset - b.offset,
})

/** A long computation, which yields wherever it may be paused or dropped. */
export type Work<Value> = Generator<void, Value, void>

export function completed<Value>(work: Work<Value>): Value {
  let step = work.next()
  while (!step.done) step = work.next()
  return step.value
}
