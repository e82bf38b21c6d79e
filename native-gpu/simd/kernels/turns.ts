import { Job, viewOf } from './job'
import { bytes } from './lanes'
import { singleWeight } from './slices'

// See ../quarter-turns.ts. `job.volume` is one square slice, and `job.projections` a stack of four: slice k of the
// stack holds at each voxel what lies k quarter turns on from it. A quarter turn takes (i, j) to (n - 1 - j, i).

/** Fills row j of the stack. */
export function turnRow(job: Job, j: i32): void {
  const n = job.nx
  const weight = f32x4.splat(singleWeight(job, viewOf(job, 0)))
  for (let i = 0; i < n; i++) {
    const here = j * n + i
    const next = i * n + n - 1 - j
    const turned = f32x4(
      load<f32>(job.volume + bytes(here)),
      load<f32>(job.volume + bytes(next)),
      load<f32>(job.volume + bytes(n * n - 1 - here)),
      load<f32>(job.volume + bytes(n * n - 1 - next)),
    )
    v128.store(job.projections + 4 * bytes(here), f32x4.mul(turned, weight))
  }
}

/** The transpose: adds the stack to row j of the slice. */
export function unturnRow(job: Job, j: i32): void {
  const n = job.nx
  const weight = singleWeight(job, viewOf(job, 0))
  const stack = job.projections
  for (let i = 0; i < n; i++) {
    const here = j * n + i
    const next = i * n + n - 1 - j
    const sum =
      load<f32>(stack + 4 * bytes(here)) +
      load<f32>(stack + 4 * bytes(n * n - 1 - next), 4) +
      load<f32>(stack + 4 * bytes(n * n - 1 - here), 8) +
      load<f32>(stack + 4 * bytes(next), 12)
    store<f32>(job.volume + bytes(here), load<f32>(job.volume + bytes(here)) + weight * sum)
  }
}
