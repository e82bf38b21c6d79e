import { lengthOf, type ArrayId, type Backend } from '../../device/backend'
import type { Shape, Grid } from '../../geometry/grid'
import type { LinePlan } from '../../geometry/pet/line-plan'
import { viewCount, type ProjectionPlan } from '../../geometry/projection-plan'

export type Direction = 'forward' | 'back' | 'backFiltered'

export type LineDirection = 'forwardLines' | 'backLines'

/** What a job did with its arrays of one shape. */
export interface ShapeUse {
  readonly shape: Shape
  held: number
  /** The most that it held at once. */
  most: number
  seconds: number
  /** Floats written to them from the host. */
  uploaded: number
}

/** Watches a job on the CPU, where work is done by the time each call returns. */
export class Meter {
  readonly backend: Backend
  readonly shapes = new Map<string, ShapeUse>()
  /** The views projected in each direction on each grid, with the latest plan. A correction has grids of its own. */
  readonly projections = new Map<string, { direction: Direction; views: number; plan: ProjectionPlan }>()
  /** The same for PET. */
  readonly lines = new Map<LineDirection, { views: number; plan: LinePlan }>()
  /** The back projections of a helix's FBP, on each grid. */
  readonly helical = new Map<string, { seconds: number; grid: Grid }>()
  /** Spent in the calls that are counted above. */
  seconds = 0

  constructor(real: Backend) {
    const uses = new Map<ArrayId, ShapeUse>()
    const useOf = (shape: Shape) => {
      const use = this.shapes.get(shape.join()) ?? { shape, held: 0, most: 0, seconds: 0, uploaded: 0 }
      this.shapes.set(shape.join(), use)
      return use
    }
    const project = (direction: Direction, plan: ProjectionPlan, call: () => void) => {
      const key = `${direction} ${plan.grid.size}`
      this.projections.set(key, { direction, views: (this.projections.get(key)?.views ?? 0) + viewCount(plan), plan })
      this.timed(undefined, call)
    }
    const alongLines = (direction: LineDirection) => (plan: LinePlan, from: ArrayId, into: ArrayId) => {
      this.lines.set(direction, { views: (this.lines.get(direction)?.views ?? 0) + plan.sinogram[0], plan })
      this.timed(undefined, () => real[direction](plan, from, into))
    }
    // A formula's first run includes its compilation, which does not grow with the job.
    const compiled = new Set<string>()
    const unlessNew = (program: object, shape: Shape) => {
      const key = JSON.stringify(program)
      return compiled.has(key) ? useOf(shape) : void compiled.add(key)
    }
    this.backend = {
      ...real,
      allocate(id, shape) {
        const use = useOf(shape)
        use.most = Math.max(use.most, ++use.held)
        uses.set(id, use)
        real.allocate(id, shape)
      },
      release(id) {
        const use = uses.get(id)
        if (use && uses.delete(id)) use.held--
        real.release(id)
      },
      write(id, offset, values) {
        const use = uses.get(id)
        if (use) use.uploaded += values.length
        real.write(id, offset, values)
      },
      evaluate: (program, bindings, targets) =>
        this.timed(unlessNew(program, bindings.shape), () => real.evaluate(program, bindings, targets)),
      reduce: (program, bindings, reduction) =>
        this.timed(unlessNew(program, bindings.shape), () => real.reduce(program, bindings, reduction)),
      filterColumns: (id, taps) => this.timed(uses.get(id), () => real.filterColumns(id, taps)),
      forward: (plan, ...arrays) => project('forward', plan, () => real.forward(plan, ...arrays)),
      back: (plan, ...arrays) => project('back', plan, () => real.back(plan, ...arrays)),
      backHelical: (plan, ...arrays) => {
        const use = this.helical.get(plan.grid.size.join()) ?? { seconds: 0, grid: plan.grid }
        this.helical.set(plan.grid.size.join(), use)
        this.timed(use, () => real.backHelical(plan, ...arrays))
      },
      forwardLines: alongLines('forwardLines'),
      backLines: alongLines('backLines'),
      backFiltered: (plan, ...rest) => project('backFiltered', plan, () => real.backFiltered(plan, ...rest)),
    }
  }

  private timed<T>(use: { seconds: number } | undefined, call: () => T): T {
    const started = performance.now()
    const outcome = call()
    const seconds = (performance.now() - started) / 1000
    this.seconds += seconds
    if (use) use.seconds += seconds
    return outcome
  }
}

export const bytesOf = ({ shape, most }: ShapeUse): number => 4 * lengthOf(shape) * most
