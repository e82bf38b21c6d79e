import * as z from 'zod'
import { messageOf } from '../../core/base/errors'
import type { Backend } from '../../core/device/backend'
import type { GpuBackend } from '../../native-gpu/webgpu/backend'
import { disagreement } from '../../native-gpu/webgpu/first-use/check'
import { quickestWorkgroups } from '../../native-gpu/webgpu/first-use/trial'
import { allOfSize, FAMILIES, WORKGROUP_SIZES } from '../../native-gpu/webgpu/workgroups'
import { version } from '../../package.json'
import { readStored, updateStored, type StoredFile } from '../settings/stored-json'

const known = z.object({
  adapter: z.string(),
  version: z.string(),
  workgroups: z.record(
    z.enum(FAMILIES),
    z.number().refine((size) => WORKGROUP_SIZES.some((one) => one === size)),
  ),
  /** Absent where it agrees with the CPU. */
  differsBy: z.string().optional(),
})

type Known = z.infer<typeof known>

const FILE: StoredFile<{ adapters: Known[] }> = {
  name: 'adapters.json',
  format: 'sinoptic-adapters/1',
  schema: z.object({ adapters: z.array(known) }),
  empty: { adapters: [] },
}

const entryFor = ({ adapter }: GpuBackend, { adapters }: typeof FILE.empty) =>
  adapters.find((entry) => entry.adapter === adapter.identity && entry.version === version)

async function examine(gpu: GpuBackend, openCpu: () => Promise<Backend>): Promise<Known> {
  // A software adapter is slow at any size, and the trial would only make it slower to start.
  const workgroups = gpu.adapter.software ? allOfSize(WORKGROUP_SIZES[0]) : await quickestWorkgroups(gpu)
  gpu.useWorkgroups(workgroups)
  const cpu = await openCpu()
  const differsBy = await disagreement(gpu, cpu).finally(() => cpu.close())
  return { adapter: gpu.adapter.identity, version, workgroups, differsBy }
}

/** What another process has saved meanwhile stands, so that a choice is made only once. */
function remember(gpu: GpuBackend, entry: Known): Known {
  try {
    const saved = updateStored(FILE, (file) => (entryFor(gpu, file) ? file : { adapters: [...file.adapters, entry] }))
    return entryFor(gpu, saved)!
  } catch {
    // A settings folder that cannot be written costs only the check's time.
    return entry
  }
}

/** Has the card checked anew at its next use. */
export function forgetVerdict({ adapter }: GpuBackend): void {
  try {
    updateStored(FILE, ({ adapters }) => ({ adapters: adapters.filter((entry) => entry.adapter !== adapter.identity) }))
  } catch {
    // `vet` names a file that cannot be used.
  }
}

/** Gives the card its workgroup sizes, and says if it cannot be trusted. Both are found on its first use, and kept. */
export async function vet(gpu: GpuBackend, openCpu: () => Promise<Backend>) {
  const warnings: string[] = []
  const refused = (why: string) => ({ refusal: `The graphics card (${gpu.name}) ${why}`, warnings })
  let entry: Known | undefined
  try {
    entry = entryFor(gpu, readStored(FILE))
  } catch (error) {
    warnings.push(`The graphics card is checked anew for each job, because ${messageOf(error)}`)
  }
  try {
    entry ??= remember(gpu, await examine(gpu, openCpu))
  } catch (error) {
    // It may only be short of memory today, so this is not remembered.
    return refused(`could not finish its check. ${messageOf(error)}`)
  }
  if (entry.differsBy !== undefined) {
    return refused(
      `gives wrong results: on a test phantom it is off by ${entry.differsBy}. Update its driver, then have it checked again under Help > This computer, or with "sinoptic doctor".`,
    )
  }
  gpu.useWorkgroups(entry.workgroups)
  return { refusal: undefined, warnings }
}
