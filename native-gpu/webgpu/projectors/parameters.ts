import { InputError } from '../../../core/base/errors'
import { clamp } from '../../../core/base/numbers'
import { firstVoxel } from '../../../core/geometry/grid'
import { VIEW, VIEW_STRIDE, viewsAt, type ProjectionPlan } from '../../../core/geometry/projection-plan'
import type { Batch, StoredChunk } from '../chunked-array'
import { unrolled } from '../kernels'

export const MAX_VIEWS = 64

const HEADER_WORDS = 16
const VECTORS_PER_VIEW = VIEW_STRIDE / 4

const field = (name: keyof typeof VIEW) => `part${VIEW[name] >> 2}.${'xyzw'[VIEW[name] & 3]}`

/** One dispatch joins a slab of the volume to a batch of views. */
export const PARAMETERS = /* wgsl */ `
  struct Parameters {
    origin: vec3f, rowWidth: f32,
    voxel: vec3f, projectionOffset: u32,
    width: u32, slices: u32, firstLine: u32, lines: u32,
    columns: u32, rows: u32, viewCount: u32, spacing: u32,
    views: array<vec4f, ${MAX_VIEWS * VECTORS_PER_VIEW}>,
  }

  struct View {
    across: vec2f, ahead: vec2f, sideOffset: f32, depthOffset: f32,
    columnCentre: f32, columnFocal: f32, rowCentre: f32, rowFocal: f32, sourceZ: f32, rowTurn: f32,
  }

  fn viewAt(index: u32) -> View {
    ${unrolled(VECTORS_PER_VIEW, (i) => `let part${i} = p.views[index * ${VECTORS_PER_VIEW}u + ${i}u];`)}
    return View(
      vec2f(${field('acrossX')}, ${field('acrossY')}), vec2f(${field('aheadX')}, ${field('aheadY')}),
      ${field('sideOffset')}, ${field('depthOffset')}, ${field('columnCentre')}, ${field('columnFocal')},
      ${field('rowCentre')}, ${field('rowFocal')}, ${field('sourceZ')}, ${field('rowTurn')});
  }

  fn isWithinRadius(x: u32, y: u32) -> bool {
    let run = runs[y];
    return x >= (run & 0xffffu) && x < (run >> 16u);
  }`

export function parametersOf(
  plan: ProjectionPlan,
  slab: StoredChunk,
  batch: Batch,
  spacing = 1,
  rowWidth = 1,
): Uint32Array {
  const { size, voxel } = plan.grid
  const floats = new Float32Array(HEADER_WORDS + MAX_VIEWS * VIEW_STRIDE)
  floats.set([...firstVoxel(plan.grid), rowWidth, ...voxel])
  const counts = [batch.offset, size[0], size[2], slab.first, slab.count, plan.columns, plan.rows, batch.count]
  const words = new Uint32Array(floats.buffer)
  words.set([...counts, spacing], 7)
  floats.set(viewsAt(plan, batch.first, batch.count), HEADER_WORDS)
  return words
}

export function checkWidth(width: number): void {
  if (width > 0xffff) throw new InputError(`A grid ${width} voxels wide needs the CPU, not a graphics card.`)
}

/**
 * For each y, the first x within the radius and the first beyond it, in 16 bits each. It is decided here because two
 * shaders may round differently, and so disagree about a voxel on the circle.
 */
export function runsWithinRadius({ grid, radius }: Pick<ProjectionPlan, 'grid' | 'radius'>): Uint32Array {
  const [x0, y0] = firstVoxel(grid)
  return Uint32Array.from({ length: grid.size[1] }, (_, line) => {
    const square = radius ** 2 - (y0 + line * grid.voxel[1]) ** 2
    if (square < 0) return 0
    const first = clamp(Math.ceil((-Math.sqrt(square) - x0) / grid.voxel[0]), 0, grid.size[0])
    const end = clamp(Math.floor((Math.sqrt(square) - x0) / grid.voxel[0]) + 1, 0, grid.size[0])
    return first + end * 2 ** 16
  })
}
