import type { Device } from '../device/device'
import { downloadVolume } from '../device/layout'
import type { Grid } from '../geometry/grid'
import type { JobProgress } from '../job'
import type { Steps } from '../methods/method'

/** Seconds, at the pace since `started`, once there is one. */
export function timeLeft(started: number, done: number, total: number): number | undefined {
  const seconds = (Date.now() - started) / 1000
  return done > 0 && seconds > 0.3 ? (seconds * (total - done)) / done : undefined
}

/** Runs a method, turning its steps into progress for people. Its costs are added to `cost`. */
export async function* watch<Outcome>(
  device: Device,
  grid: Grid,
  steps: Steps<Outcome>,
  cost: number[],
): AsyncGenerator<JobProgress, Outcome> {
  const started = Date.now()
  const [width, height, slices] = grid.size
  const pixelSize = [grid.voxel[0], grid.voxel[1]] as const
  for (let stop; ;) {
    const step = await steps.next(stop)
    await device.backend.finish()
    if (step.done) return step.value
    const { done, total, image } = step.value
    if (step.value.cost !== undefined) cost.push(step.value.cost)
    stop = yield {
      done,
      total,
      cost: [...cost],
      keepable: cost.length > 0,
      secondsLeft: timeLeft(started, done, total),
      slice: image && (async () => ({ width, height, pixelSize, values: await downloadVolume(image, slices >> 1, 1) })),
    }
  }
}
