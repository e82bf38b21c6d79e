import type { DeviceChoice, Recipe } from '../../core/data/job'
import type { Result } from '../../core/data/result/result'
import type { Device } from '../../core/device/device'
import type { JobSteps } from '../../core/engine/checkpoints/resumable'
import { JobFolder } from '../engine/job-folder'
import { openBackend, withWarningsOf } from '../engine/open-backend'
import { discardHalfWritten, workFolderFor } from '../files/whole-folder'
import { deliver, type OutputOptions } from './output-options'
import { showProgress, tell } from './progress'

/** Runs a job on the chosen device, or resumes it, with its progress on standard error. Then writes its result. */
export async function runJob(
  options: OutputOptions & { readonly device: DeviceChoice; readonly task: string },
  recipe: Partial<Recipe>,
  start: (device: Device) => JobSteps,
  keep = (result: Result) => deliver(result, options.task, options),
): Promise<void> {
  using folder = new JobFolder(await workFolderFor(options.out), tell)
  if (folder.inherited) await discardHalfWritten(options.out)
  const backend = await openBackend(options.device)
  const result = await showProgress(folder.run(backend, recipe, start)).finally(() => backend.close())
  await keep(withWarningsOf(backend, result))
  folder.remove()
}
