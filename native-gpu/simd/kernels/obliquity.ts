import { Job, lineOf, scratchOf, View, viewOf } from './job'
import { addRun, bytes, multiplyAdd } from './lanes'

/** target = source times the obliquity of each ray of one detector column; up to 3 more rows are written. */
export function applyObliquity(job: Job, view: View, column: i32, target: usize, source: usize): void {
  const sideways: f32 = job.arc ? 0 : (<f32>column - view.columnCentre) / view.columnFocal
  const scale = f32x4.splat(1 / (view.rowFocal * view.rowFocal * (1 + sideways * sideways)))
  for (let row = 0; row < job.rows; row += 4) {
    const rise = f32x4.add(f32x4.splat(<f32>row - view.rowCentre), f32x4(0, 1, 2, 3))
    const obliquity = f32x4.sqrt(multiplyAdd(f32x4.mul(rise, rise), scale, f32x4.splat(1)))
    v128.store(target + bytes(row), f32x4.mul(obliquity, v128.load(source + bytes(row))))
  }
}

/** Before a matched back projection: adds one view, times its obliquities, to the copy that `job.volume` points at. */
export function slantView(job: Job, view: i32, thread: i32): void {
  const line = lineOf(job, scratchOf(job, thread))
  for (let column = 0; column < job.columns; column++) {
    const offset = bytes((view * job.columns + column) * job.rows)
    applyObliquity(job, viewOf(job, view), column, line, job.projections + offset)
    addRun(job.volume + offset, line, job.rows)
  }
}
