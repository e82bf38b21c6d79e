import type { JobProgress, LiveSlice } from '../data/job'
import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { downloadVolume } from '../device/layout'
import type { Grid } from '../geometry/grid'
import { alongPatientAxes, inPatient, type PatientPosition } from '../geometry/patient-position'
import { movedOnto } from '../geometry/resample'

/** Seconds, at the pace since `started`, once there is one. */
export function timeLeft(started: number, done: number, total: number): number | undefined {
  const seconds = (Date.now() - started) / 1000
  return done > 0 && seconds > 0.3 ? (seconds * (total - done)) / done : undefined
}

async function liveSlice(image: DeviceArray, whole: Grid, position?: PatientPosition): Promise<LiveSlice> {
  const slice = inPatient({ ...whole, size: [whole.size[0], whole.size[1], 1] }, position)
  const upright = alongPatientAxes(slice)
  const values = movedOnto(await downloadVolume(image, image.shape[2] >> 1, 1), slice, upright)
  const { size, voxel } = upright.grid
  return { width: size[0], height: size[1], pixelSize: [voxel[0], voxel[1]], values }
}

/** Runs a method, turning its steps into progress for people. Its costs are added to `cost`. */
export async function* watch<Outcome>(
  device: Device,
  grid: Grid,
  steps: Steps<Outcome>,
  cost: number[],
  position?: PatientPosition,
): AsyncGenerator<JobProgress, Outcome> {
  const started = Date.now()
  let running: Promise<void> | undefined
  for (let stop; ;) {
    const step = await steps.next(stop)
    const before = running
    running = device.backend.finish()
    // A job that is dropped never waits for it.
    running.catch(() => undefined)
    // A card is kept one step behind, so that it has work while the next is prepared.
    await (step.done || device.backend.kind === 'cpu' ? running : before)
    if (step.done) return step.value
    const { done, total, image } = step.value
    if (step.value.cost !== undefined) cost.push(step.value.cost)
    stop = yield {
      done,
      total,
      cost: [...cost],
      keepable: cost.length > 0,
      secondsLeft: timeLeft(started, done, total),
      slice: image && (() => liveSlice(image, grid, position)),
    }
  }
}
