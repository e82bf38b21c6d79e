// Holds the volumes and does all the work on their voxels, so that the window never waits for it.
import { messageOf } from '../../../core/base/errors'
import type { Work } from '../../../core/data/review/source'
import { connect, floats } from '../../api'
import { TASKS } from './tasks'
import { VolumeCache, type Loading } from './volume-cache'

export interface Call {
  readonly id: number
  readonly task: keyof typeof TASKS
  readonly order: string
  /** A call drops the unfinished one before it on the same channel. */
  readonly channel?: string
}

export type Reply = { id: number; value?: unknown; error?: string } | { loading: Loading }

/** Browsers report at most 8 GB. */
const BUDGET = 0.4 * 2 ** 30 * Math.min((navigator as { deviceMemory?: number }).deviceMemory ?? 8, 8)

const PAUSE_EVERY_MS = 25

const reply = (message: Reply, transfer: Transferable[] = []) => self.postMessage(message, { transfer })

const api = connect(self.name || null)
const cache = new VolumeCache(
  ({ job, map, suv }, slices) =>
    floats(api.review[':id'].slices.$post({ param: { id: job }, json: { map, slices, suv } })),
  BUDGET,
  (loading) => reply({ loading }),
)
const newest = new Map<string, number>()
let running = 0

async function finish<Value>(work: Work<Value>, isDropped: () => boolean): Promise<Value> {
  for (let pause = performance.now() + PAUSE_EVERY_MS; !isDropped();) {
    const step = work.next()
    if (step.done) return step.value
    if (performance.now() < pause) continue
    await new Promise((resolve) => setTimeout(resolve))
    pause = performance.now() + PAUSE_EVERY_MS
  }
  throw new Error('A newer request took its place.')
}

function transferablesIn(value: unknown): Transferable[] {
  const { bitmaps = [], halves } = (value ?? {}) as { bitmaps?: ImageBitmap[]; halves?: Uint16Array }
  return halves ? [halves.buffer] : bitmaps
}

self.onmessage = async ({ data: { id, task, order, channel } }: MessageEvent<Call>) => {
  if (channel) newest.set(channel, id)
  const isDropped = () => channel !== undefined && newest.get(channel) !== id
  running++
  try {
    const value = await TASKS[task]({ cache, finish: (work) => finish(work, isDropped) }, JSON.parse(order))
    reply({ id, value }, transferablesIn(value))
  } catch (error) {
    reply({ id, error: messageOf(error) })
  }
  if (--running === 0) cache.trim()
}
