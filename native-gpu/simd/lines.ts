import { extremes, range, sum } from '../../core/base/numbers'
import { together } from '../../core/device/array'
import type { EventPlan } from '../../core/geometry/pet/event-plan'
import { binsOf, LINE_STRIDE, type LinePlan } from '../../core/geometry/pet/line-plan'
import type { Heap } from './heap'
import type { Pool } from './pool'

/** A back projector's task sums about this many rows, so that they stay in the cache. */
const STRIP_ROWS = 20
/** With time bins, reading those that reach a strip costs more than the cache saves. */
const TIMED_STRIP_ROWS = 64

/** As in `kernels/lines/events.ts`. */
const EVENTS_PER_TASK = 1024
/** Every strip looks at every event, so there are only enough of them to keep the threads busy. */
const EVENT_STRIPS_PER_THREAD = 2

const padded = (floats: number) => 16 * Math.ceil(floats / 16)

interface Call {
  readonly volume: number
  readonly sinogram: number
  readonly axis?: number
  readonly rowsPerTask?: number
}

/** Floats in each part of a thread's scratch memory. */
function scratchLayout({ volume: [ny, nx, nz], segments, slabRows, time }: LinePlan, stripRows: number) {
  const records = range(segments.length / LINE_STRIDE.segment).map((index) => {
    const [, planes, step, difference] = segments.subarray(index * LINE_STRIDE.segment)
    return { samples: planes * step, overhang: (planes * step - nz) / 2 + Math.abs(difference) }
  })
  const margin = 4 * Math.ceil(Math.max(extremes(records.map(({ overhang }) => overhang))[1], 0) / 4 + 2)
  const columnAt = padded(2 * Math.max(slabRows[0] * nx, slabRows[1] * ny) + 2) + padded(margin)
  const samplesAt = columnAt + padded(nz + margin) + 16
  const sampleFloats = padded(sum(records.map(({ samples }) => samples + 24)) + 16)
  const timeBins = time?.bins ?? 0
  const stripAt = samplesAt + (1 + timeBins) * sampleFloats + padded(3 * timeBins)
  return {
    margin,
    offsets: [columnAt, samplesAt, stripAt, sampleFloats],
    floats: stripAt + stripRows * Math.max(nx, ny) * padded(nz),
  }
}

function stripRows({ volume, slabRows, time }: LinePlan, axis: number, threads: number): number {
  const [each, slab] = [Math.ceil(volume[axis] / threads), slabRows[axis]]
  if (time) return Math.ceil(each / Math.ceil(each / TIMED_STRIP_ROWS))
  const most = Math.min(STRIP_ROWS, each)
  // A slab that two tasks share has its column made twice.
  return slab <= most ? most - (most % slab) : Math.ceil(slab / Math.ceil(slab / most))
}

const axesOf = ({ views }: LinePlan) =>
  [0, 1].filter((axis) => views.some((value, at) => at % LINE_STRIDE.view === 0 && value === axis))

const KERNELS = ['forwardLines', 'backLines', 'forwardEvents', 'backEvents'] as const

/** Runs the PET projectors' kernels on arrays given by their addresses. */
export class Lines {
  private readonly kernels: Record<string, number>

  constructor(
    private readonly heap: Heap,
    private readonly pool: Pool,
    module: WebAssembly.Module,
  ) {
    this.kernels = Object.fromEntries(KERNELS.map((name) => [name, pool.load({ module, name })]))
  }

  forward(plan: LinePlan, volume: number, sinogram: number): void {
    this.run(this.kernels.forwardLines, plan.sinogram[0], plan, { volume, sinogram })
  }

  back(plan: LinePlan, sinogram: number, volume: number): void {
    for (const axis of axesOf(plan)) {
      const [rows, rowsPerTask] = [plan.volume[axis], stripRows(plan, axis, this.pool.threads)]
      this.run(this.kernels.backLines, Math.ceil(rows / rowsPerTask), plan, { volume, sinogram, axis, rowsPerTask })
    }
  }

  forwardEvents(plan: EventPlan, volume: number, values: number): void {
    const tasks = Math.ceil(plan.bins.length / EVENTS_PER_TASK)
    this.runEvents(this.kernels.forwardEvents, plan, [{ tasks, volume, sinogram: values }])
  }

  backEvents(plan: EventPlan, values: number, volume: number): void {
    // A column of under four slices is written past its end, into what may be another strip.
    const strips = plan.lines.volume[2] < 4 || this.pool.threads === 1 ? 1 : EVENT_STRIPS_PER_THREAD * this.pool.threads
    const calls = axesOf(plan.lines).map((axis) => {
      const rowsPerTask = Math.ceil(plan.lines.volume[axis] / strips)
      return { tasks: Math.ceil(plan.lines.volume[axis] / rowsPerTask), volume, sinogram: values, axis, rowsPerTask }
    })
    this.runEvents(this.kernels.backEvents, plan, calls)
  }

  private run(kernel: number, tasks: number, plan: LinePlan, call: Call) {
    using scratch = this.heap.allocate(4 * scratchLayout(plan, call.rowsPerTask ?? 0).floats * this.pool.threads)
    using job = this.lineJob(plan, call, scratch.address)
    this.pool.run(kernel, job[0].address, tasks)
  }

  private runEvents(kernel: number, plan: EventPlan, calls: readonly (Call & { tasks: number })[]) {
    const { heap } = this
    const { shares, entriesPerMm } = plan.kernel
    using tables = together([
      heap.record(plan.bins),
      ...[plan.places, plan.segmentOf, shares].map((table) => heap.record([], table)),
    ])
    for (const call of calls) {
      using lines = this.lineJob(plan.lines, call)
      const addresses = [lines[0], ...tables].map(({ address }) => address)
      using job = heap.record([...addresses, plan.bins.length, shares.length >> 1], [entriesPerMm])
      this.pool.run(kernel, job.address, call.tasks)
    }
  }

  /** The job's record, and then its tables. */
  private lineJob(plan: LinePlan, { volume, sinogram, axis = 0, rowsPerTask = 0 }: Call, scratch = 0) {
    const { heap } = this
    const [ny, nx, nz] = plan.volume
    const { shares = [], bins = 0, entriesPerBin = 0, entriesPerMm = 0 } = plan.time ?? {}
    const { margin, offsets, floats } = scratchLayout(plan, rowsPerTask)
    const tables = [plan.views, plan.bins, plan.segments, plan.runs, shares].map((table) => heap.record([], table))
    const fields = [
      ...[volume, sinogram, ...tables.map(({ address }) => address), scratch],
      ...[floats, ...offsets].map((count) => 4 * count),
      ...[plan.sinogram[0], binsOf(plan), plan.sinogram[2], plan.segments.length / LINE_STRIDE.segment, nx, ny, nz],
      ...[...plan.slabRows, ...plan.cellRows, margin, axis, rowsPerTask, bins, shares.length >> 1, entriesPerBin],
    ]
    return together([heap.record(fields, [entriesPerMm]), ...tables])
  }
}
