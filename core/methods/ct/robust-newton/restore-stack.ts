import { range, spread } from '../../../base/numbers'
import type { Problem, Steps } from '../../../data/problem'
import { during, unwatched } from '../../../data/progress'
import { planChunks } from '../../../device/chunks'
import { rejectionNote, type RobustSettings } from '../../shared/robust-settings'
import { restoreFrames, unitWeight, weightForFrames, type Frames } from './restore'

/** Readings restored at once, and readings that the weight is chosen on. */
const [BATCH, SAMPLE] = [2 ** 21, 2 ** 14]

interface Stack extends Omit<Frames, 'counts'> {
  readonly count: number
  read(frame: number): Promise<Float32Array>
}

/** Some frames, or the middle of each. */
async function framesOf(
  stack: Stack,
  indices: readonly number[],
  [width, height]: readonly number[] = stack.grid.size,
): Promise<Frames> {
  const [nx, ny] = stack.grid.size
  const counts = new Float32Array(indices.length * width * height)
  for (const [k, index] of indices.entries()) {
    const frame = await stack.read(index)
    for (const row of range(height)) {
      const first = (row + ((ny - height) >> 1)) * nx + ((nx - width) >> 1)
      counts.set(frame.subarray(first, first + width), (k * height + row) * width)
    }
  }
  return { ...stack, counts, grid: { ...stack.grid, size: [width, height, indices.length] } }
}

/** Frames of one row find their outliers by their neighbours, so they are taken in a run. */
function sampledFrames(stack: Stack): Promise<Frames> {
  const [nx, ny] = stack.grid.size
  const height = Math.min(ny, Math.sqrt(SAMPLE))
  const width = Math.min(nx, Math.floor(SAMPLE / height))
  const count = Math.min(Math.floor(SAMPLE / (width * height)), stack.count)
  return framesOf(stack, ny > 1 ? spread(stack.count, count) : range(count), [width, height])
}

/** Restores all frames of a stack with one weight. */
export async function* restoreStack(
  problem: Problem,
  stack: Stack,
  weights: readonly [number, number],
  settings: RobustSettings,
): Steps<Float32Array> {
  const { device } = problem
  const [nx, ny] = stack.grid.size
  const sample = await sampledFrames(stack)
  const unit = unitWeight(sample)
  const search = unwatched(weightForFrames(device, sample, [unit * weights[0], unit * weights[1]], settings))
  const { penaltyWeight = (yield* during(0, 0.4, search)) / unit } = settings
  problem.chose({ penaltyWeight })

  const restored = new Float32Array(stack.count * nx * ny)
  const batches = planChunks(stack.count, BATCH / (nx * ny))
  let rejected = 0
  for (const [index, { first, count }] of batches.entries()) {
    const frames = await framesOf(
      stack,
      range(count).map((frame) => first + frame),
    )
    const steps = restoreFrames(device, frames, settings.strength * penaltyWeight * unit, settings)
    const [from, to] = [index, index + 1].map((done) => 0.4 + (0.6 * done) / batches.length)
    const outcome = yield* during(from, to, unwatched(steps, { keepCost: index === 0 }))
    restored.set(outcome.values, first * nx * ny)
    rejected += outcome.rejected
  }
  const note = rejectionNote(rejected / restored.length)
  if (note) problem.warn(note)
  return restored
}
