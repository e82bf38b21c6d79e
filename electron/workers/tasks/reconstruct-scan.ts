import { Device } from '../../../core/device/device'
import type { DeviceChoice, JobProgress, Recipe } from '../../../core/job'
import { openBackend } from '../../engine/open-backend'
import { openReconstruction } from '../../engine/open-reconstruction'
import { loadUserMaterials } from '../../engine/user-materials'
import { keepResult } from '../../session/kept-result'
import type { ResultInfo } from '../../session/state'
import type { Parent } from '../parent'

const REPORT_EVERY_MS = 200

interface Order {
  readonly source: string
  readonly recipe: Recipe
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
export async function reconstructScan({ source, recipe, device, folder }: Order, parent: Parent): Promise<ResultInfo> {
  loadUserMaterials()
  const input = await openReconstruction(source)
  const backend = await openBackend(device, parent.openGpu)
  const report = progressReporter(parent, backend.name)
  await report({ done: 0, total: 1, cost: [] })
  const steps = input.run(recipe, new Device(backend))
  for (;;) {
    const step = await steps.next()
    if (step.done) return keepResult(step.value, folder)
    await report(step.value)
  }
}
