import { clamp } from '../base/numbers'
import type { JobProgress, LiveSlice } from '../data/job'
import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { downloadVolume } from '../device/layout'
import { firstVoxel, type Grid } from '../geometry/grid'
import { alongPatientAxes, inPatient, type PatientPosition } from '../geometry/patient-position'
import { movedOnto } from '../geometry/resample'

/** Seconds, at the pace since `started`, once there is one. */
export function timeLeft(started: number, done: number, total: number): number | undefined {
  const seconds = (Date.now() - started) / 1000
  return done > 0 && seconds > 0.3 ? (seconds * (total - done)) / done : undefined
}

/** How the image so far is shown. */
export interface LiveView {
  readonly position?: PatientPosition
  /** Of the slice, in the scanner. By default it is the middle one. */
  readonly height?: number
  /** Water's value in the image, where that is one of attenuation. */
  readonly waterMu?: number
}

async function liveSlice(image: DeviceArray, whole: Grid, { position, height, waterMu }: LiveView): Promise<LiveSlice> {
  const depth = image.shape[2]
  const isWhole = height !== undefined && depth === whole.size[2]
  const z = isWhole ? clamp(Math.round((height - firstVoxel(whole)[2]) / whole.voxel[2]), 0, depth - 1) : depth >> 1
  const slice = inPatient({ ...whole, size: [whole.size[0], whole.size[1], 1] }, position)
  const upright = alongPatientAxes(slice)
  const values = movedOnto(await downloadVolume(image, z, 1), slice, upright)
  const { size, voxel } = upright.grid
  const shape = { width: size[0], height: size[1], pixelSize: [voxel[0], voxel[1]] as const }
  return waterMu
    ? { ...shape, unit: 'HU', values: values.map((mu) => 1000 * (mu / waterMu - 1)) }
    : { ...shape, values }
}

/** Runs a method, turning its steps into progress for people. Its costs are added to `cost`. */
export async function* watch<Outcome>(
  device: Device,
  grid: Grid,
  steps: Steps<Outcome>,
  cost: number[],
  view: LiveView = {},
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
      // Until an iteration is done, the image may be a sum over only some of the views, which has no HU.
      slice: image && (() => liveSlice(image, grid, cost.length > 0 ? view : { ...view, waterMu: undefined })),
    }
  }
}
