import { randomFill } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { promisify } from 'node:util'
import { InputError } from '../../core/base/errors'
import { provideToucher } from '../../core/base/spare-memory'
import type { DeviceChoice } from '../../core/data/job'
import type { Result } from '../../core/data/result/result'
import type { Backend } from '../../core/device/backend'
import { provideModels } from '../../core/methods/denoise/model'
import { openSimd } from '../../native-gpu/simd/backend'
import type { GpuOpener } from '../../native-gpu/webgpu/backend'
import { built } from '../files/paths'
import { vet } from './known-adapters'
import { openNodeGpu } from './node-gpu'
import { openOnnxModel } from './onnx-model'

/** `warnings` say why it is not what was asked for, and belong in the report of each job that it runs. */
export type OpenedBackend = Backend & { readonly warnings?: readonly string[] }

function threadCount(): number {
  const asked = Number(process.env.SINOPTIC_THREADS)
  return Number.isInteger(asked) && asked >= 1 ? Math.min(asked, 256) : availableParallelism()
}

// Of Node's work on other threads, only this writes to memory of our choice on every system.
provideToucher(promisify(randomFill))

// Whatever process computes on a device may also be asked to denoise.
provideModels((path) => openOnnxModel(path, threadCount()))

/** `gpu` takes any adapter, a software one too, and `auto` only hardware. One that fails its check gives way to the CPU. */
export async function openBackend(choice: DeviceChoice, openGpu: GpuOpener = openNodeGpu): Promise<OpenedBackend> {
  const gpu = choice === 'cpu' ? undefined : await openGpu({ allowSoftware: choice === 'gpu' })
  if (!gpu && choice === 'gpu')
    throw new InputError('No WebGPU adapter was found on this computer. Choose the CPU instead.')
  if (!gpu) return openSimd(built(), threadCount())
  if (process.env.SINOPTIC_GPU_CHECK === 'off') return gpu
  const { trusted, warnings } = await vet(gpu, () => openSimd(built(), 1))
  if (!trusted) await gpu.close().catch(() => undefined)
  return Object.assign(trusted ? gpu : await openSimd(built(), threadCount()), { warnings })
}

export const withWarningsOf = ({ warnings = [] }: Pick<OpenedBackend, 'warnings'>, result: Result): Result => ({
  ...result,
  report: { ...result.report, warnings: [...warnings, ...result.report.warnings] },
})
