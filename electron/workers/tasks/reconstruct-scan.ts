import type { DeviceChoice, JobProgress } from '../../../core/data/job'
import type { Result } from '../../../core/data/result/result'
import type { Backend } from '../../../core/device/backend'
import { JobFolder } from '../../engine/job-folder'
import { openBackend, withWarningsOf } from '../../engine/open-backend'
import { loadUserMaterials } from '../../settings/user-materials'
import { storeResult, type Place } from '../../workspace/store-result'
import type { Parent } from '../parent'
import { openJob, type JobOrder } from './open-job'

const REPORT_EVERY_MS = 200

interface Order extends JobOrder {
  readonly device: DeviceChoice
  /** Where to keep the result. */
  readonly place: Place
  readonly study?: Result['study']
}

/** Reading the live slice stalls the device, so reports are spaced out. */
function progressReporter(parent: Parent, { name, kind }: Backend) {
  const device = { deviceName: name, onGpu: kind === 'gpu' }
  let due = 0
  return async ({ slice, ...progress }: JobProgress, shown?: number) => {
    if (performance.now() < due) return
    await parent.send({ type: 'progress', progress: { ...progress, device, live: await slice?.(shown) } })
    due = performance.now() + REPORT_EVERY_MS
  }
}

function stoppedEarly(result: Result, share: number): Result {
  const sentence = `It was stopped early, at ${Math.floor(100 * share)}% of its planned steps, so its values may not have settled.`
  const report = { ...result.report, warnings: [sentence, ...result.report.warnings] }
  return { ...result, report, derivation: `${result.derivation} Stopped early.` }
}

async function watch(steps: AsyncGenerator<JobProgress, Result>, parent: Parent, backend: Backend): Promise<Result> {
  const report = progressReporter(parent, backend)
  await report({ done: 0, total: 1, cost: [] })
  let asked = false
  let stoppedAt: number | undefined
  let shown: number | undefined
  async function listen(): Promise<never> {
    for (;;) {
      const message = await parent.next()
      if (message.type === 'show') shown = message.slice
      else asked = true
    }
  }
  void listen()
  for (;;) {
    const step = await steps.next(stoppedAt !== undefined)
    if (step.done) return stoppedAt === undefined ? step.value : stoppedEarly(step.value, stoppedAt)
    await report(step.value, shown)
    if (asked && step.value.keepable) stoppedAt ??= step.value.done / step.value.total
  }
}

/** The process ends with the task, which frees the device and closes the scan's files. */
export async function reconstructScan({ device, place, study, ...order }: Order, parent: Parent) {
  loadUserMaterials()
  const keep = (result: Result) =>
    storeResult({ ...result, study }, place, (heldBytes) =>
      parent.send({ type: 'progress', progress: { done: 1, total: 1, cost: result.report.cost, heldBytes } }),
    )
  const job = await openJob(order)
  if (typeof job !== 'function') return keep(job)
  const backend = await openBackend(device, parent.openGpu)
  using folder = new JobFolder(place.work)
  const kept = await keep(withWarningsOf(backend, await watch(folder.run(backend, order.recipe, job), parent, backend)))
  folder.remove()
  return kept
}
