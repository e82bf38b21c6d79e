import { clamp } from '../../core/base/numbers'
import { planChunks } from '../../core/device/chunks'
import { firstVoxel, voxelCount } from '../../core/geometry/grid'
import { VIEW, VIEW_STRIDE, viewCount, viewsAt, type ProjectionPlan } from '../../core/geometry/projection-plan'
import type { Heap } from './heap'
import { loneSliceOf } from './lone-slice'
import type { Pool } from './pool'
import { quarterTurnsOf, sidesOf, type QuarterTurns } from './quarter-turns'

// As in kernels/job.ts.
const MODE = { single: 0, stack: 1, cone: 2, thin: 3 }
const TILE_EDGE = 16
const TILE = TILE_EDGE ** 2
const MARGIN = 24
/** As in kernels/turned-cone.ts. */
const TURNED_EDGE = 8

/** Floats in the views that one thread sums at a time, and in a batch of views copied for their obliquity. */
const BATCH_FLOATS = 2 ** 23

/** FBP that takes more passes than this, of one slice and two rows each, is quicker with its lanes along z. */
const THIN_PASSES = 13

const roundUp = (count: number) => 4 * Math.ceil(count / 4)

function modeOf({ stacked, views, rows, grid }: ProjectionPlan, rowWidth = 0): number {
  const rowSlots: number[] = [VIEW.rowCentre, VIEW.rowFocal, VIEW.sourceZ]
  const moves = (value: number, at: number) => rowSlots.includes(at % VIEW_STRIDE) && value !== views[at % VIEW_STRIDE]
  if (!stacked || views.some(moves))
    return rowWidth > 0 && grid.size[2] * Math.ceil((rowWidth + 0.99999) / 2) <= THIN_PASSES ? MODE.thin : MODE.cone
  return rows === 1 && grid.size[2] === 1 ? MODE.single : MODE.stack
}

const knownTurns = new WeakMap<ProjectionPlan, QuarterTurns | undefined>()

function turnsOf(plan: ProjectionPlan): QuarterTurns | undefined {
  if (!knownTurns.has(plan)) knownTurns.set(plan, modeOf(plan) === MODE.single ? quarterTurnsOf(plan) : undefined)
  return knownTurns.get(plan)
}

interface Call {
  readonly volume: number
  readonly projections: number
  readonly rowWidth?: number
  /** Floats of scratch memory for each thread, after its tile. */
  readonly spare?: number
}

/** Runs the projector kernels on arrays given by their addresses. */
export class Projection {
  private readonly kernels: Record<
    'forward' | 'back' | 'backTurnedCone' | 'slantView' | 'turnRow' | 'unturnRow',
    number
  >

  constructor(
    private readonly heap: Heap,
    private readonly pool: Pool,
    module: WebAssembly.Module,
  ) {
    const load = (name: string) => pool.load({ module, name })
    this.kernels = {
      forward: load('forward'),
      back: load('back'),
      backTurnedCone: load('backTurnedCone'),
      slantView: load('slantView'),
      turnRow: load('turnRow'),
      unturnRow: load('unturnRow'),
    }
  }

  forward(plan: ProjectionPlan, volume: number, projections: number): void {
    const turns = turnsOf(plan)
    if (turns) return this.forwardTurned(plan, turns, volume, projections)
    const views = viewCount(plan)
    const most = clamp(Math.floor(BATCH_FLOATS / (plan.columns * plan.rows)), 1, 12)
    const rounds = Math.ceil(views / (most * this.pool.threads))
    const tasks = Math.min(rounds * this.pool.threads, views)
    const spare = Math.ceil(views / tasks) * (plan.columns + 1) * roundUp(plan.rows)
    this.run(this.kernels.forward, tasks, plan, { volume, projections, spare })
  }

  back(plan: ProjectionPlan, projections: number, volume: number, rowWidth = 0): void {
    const turns = turnsOf(plan)
    if (turns) return this.backTurned(plan, turns, { volume, projections, rowWidth })
    if (rowWidth > 0 && plan.grid.size[2] === 1 && modeOf(plan) === MODE.stack)
      return this.backLoneSlice(plan, { volume, projections, rowWidth })
    if (rowWidth > 0 && this.backTurnedCone(plan, { volume, projections, rowWidth })) return
    const tiles = Math.ceil(plan.grid.size[0] / TILE_EDGE) * Math.ceil(plan.grid.size[1] / TILE_EDGE)
    // As in kernels/filtered-cone.ts.
    const spare = rowWidth > 0 ? 10 * TILE + plan.rows + 2 * (8 * Math.ceil(rowWidth) + MARGIN) : 0
    if (plan.stacked || rowWidth > 0)
      return this.run(this.kernels.back, tiles, plan, { volume, projections, rowWidth, spare })

    const pixels = plan.columns * plan.rows
    for (const { first, count } of planChunks(viewCount(plan), Math.max(BATCH_FLOATS / pixels, 8))) {
      const batch = { ...plan, views: viewsAt(plan, first, count) }
      using slanted = this.heap.allocate(4 * count * pixels)
      const source = projections + 4 * first * pixels
      this.run(this.kernels.slantView, count, batch, { volume: slanted.address, projections: source })
      this.run(this.kernels.back, tiles, batch, { volume, projections: slanted.address })
    }
  }

  private backLoneSlice(plan: ProjectionPlan, { volume, projections, rowWidth }: Required<Omit<Call, 'spare'>>): void {
    const { heap } = this
    const [lone, rays] = [loneSliceOf(plan, rowWidth), viewCount(plan) * plan.columns]
    using means = heap.allocate(4 * rays)
    lone.addMeans(heap.floats(projections, rays * plan.rows), heap.floats(means.address, rays))
    this.back(lone.plan, means.address, volume, 1)
  }

  /** Gives false, with nothing done, where the plan does not suit the kernel. */
  private backTurnedCone(plan: ProjectionPlan, { volume, projections, rowWidth }: Call): boolean {
    const suits = modeOf(plan, rowWidth) === MODE.cone && plan.columns > 1 && rowWidth! <= MARGIN - 4
    const sides = suits ? sidesOf(plan) : undefined
    if (!sides) return false
    const bytes = 4 * plan.columns * plan.rows
    using blank = this.heap.allocate(sides.lanes.includes(undefined) ? bytes : 0)
    using images = this.heap.record(
      sides.lanes.map((view) => (view === undefined ? blank.address : projections + view * bytes)),
    )
    const tasks = Math.ceil(plan.grid.size[0] / 2 / TURNED_EDGE) ** 2
    const spare = 4 * (plan.rows + 2 * MARGIN)
    this.run(this.kernels.backTurnedCone, tasks, sides.plan, { volume, projections: images.address, rowWidth, spare })
    return true
  }

  private forwardTurned(plan: ProjectionPlan, turns: QuarterTurns, volume: number, projections: number): void {
    const { heap } = this
    using stack = heap.allocate(4 * voxelCount(turns.plan.grid))
    using rays = heap.allocate(4 * turns.rays)
    this.run(this.kernels.turnRow, plan.grid.size[1], plan, { volume, projections: stack.address })
    this.forward(turns.plan, stack.address, rays.address)
    turns.addToViews(heap.floats(rays.address, turns.rays), heap.floats(projections, viewCount(plan) * plan.columns))
  }

  private backTurned(plan: ProjectionPlan, turns: QuarterTurns, { volume, projections, rowWidth }: Call): void {
    const { heap } = this
    using stack = heap.allocate(4 * voxelCount(turns.plan.grid))
    using rays = heap.allocate(4 * turns.rays)
    turns.putInRows(heap.floats(projections, viewCount(plan) * plan.columns), heap.floats(rays.address, turns.rays))
    this.back(turns.plan, rays.address, stack.address, rowWidth && 1)
    this.run(this.kernels.unturnRow, plan.grid.size[1], plan, { volume, projections: stack.address, rowWidth })
  }

  private run(kernel: number, tasks: number, plan: ProjectionPlan, call: Call): void {
    const { grid, columns, rows } = plan
    const { volume, projections, rowWidth = 0, spare = 0 } = call
    const mode = modeOf(plan, rowWidth)
    const longest = roundUp(Math.max(rows, grid.size[2])) + MARGIN
    const lists = (columns + 14) * TILE
    const runs = (mode === MODE.single ? TILE : TILE * longest) + 2 * longest + 4 * MARGIN
    const scratchBytes = 64 * Math.ceil((lists + runs + spare) / 16)
    using scratch = this.heap.allocate(this.pool.threads * scratchBytes)
    using views = this.heap.record([], plan.views)
    const addresses = [volume, projections, views.address, scratch.address, scratchBytes]
    const sizes = [viewCount(plan), tasks, columns, rows, ...grid.size]
    using job = this.heap.record(
      [...addresses, ...sizes, mode, Number(plan.arc), Number(plan.stacked)],
      [grid.centre[0], grid.centre[1], firstVoxel(grid)[2], ...grid.voxel, plan.radius, rowWidth],
    )
    this.pool.run(kernel, job.address, tasks)
  }
}
