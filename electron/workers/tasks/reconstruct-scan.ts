import { Device } from '../../../core/device/device'
import type { DeviceChoice, JobProgress } from '../../../core/job'
import { openBackend } from '../../engine/open-backend'
import { loadUserMaterials } from '../../engine/user-materials'
import { keepResult } from '../../session/kept-result'
import type { ResultInfo } from '../../session/state'
import type { Parent } from '../parent'
import { openJob, type JobOrder } from './open-job'

const REPORT_EVERY_MS = 200

interface Order extends JobOrder {
  readonly device: DeviceChoice
  /** Where to keep the result. */
  readonly folder: string
}

/** Reading the live slice stalls the device, so reports are spaced out. */
function progressReporter(parent: Parent, deviceName: string) {
  let due = 0
  return async ({ slice, ...progress }: JobProgress) => {
    if (performance.now() < due) return
    await parent.send({ type: 'progress', progress: { ...progress, deviceName, live: await slice?.() } })
    due = performance.now() + REPORT_EVERY_MS
  }
}

/** The process ends with the task, which frees the device and closes the scan's files. */
export async function reconstructScan({ device, folder, ...order }: Order, parent: Parent): Promise<ResultInfo> {
  loadUserMaterials()
  const job = await openJob(order)
  if (typeof job !== 'function') return keepResult(job, folder)
  const backend = await openBackend(device, parent.openGpu)
  const report = progressReporter(parent, backend.name)
  await report({ done: 0, total: 1, cost: [] })
  const steps = job(new Device(backend))
  for (;;) {
    const step = await steps.next()
    if (step.done) return keepResult(step.value, folder)
    await report(step.value)
  }
}
