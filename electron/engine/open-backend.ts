import { randomFill } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { promisify } from 'node:util'
import { InputError, messageOf } from '../../core/base/errors'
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

interface Remarks {
  /** They belong in the report of each job that it runs. */
  readonly warnings?: readonly string[]
  /** Why a card that may be there is not used. */
  readonly refusal?: string
}

export type OpenedBackend = Backend & Remarks

function threadCount(): number {
  const asked = Number(process.env.SINOPTIC_THREADS)
  return Number.isInteger(asked) && asked >= 1 ? Math.min(asked, 256) : availableParallelism()
}

// Of Node's work on other threads, only this writes to memory of our choice on every system.
provideToucher(promisify(randomFill))

// Whatever process computes on a device may also be asked to denoise.
provideModels((path) => openOnnxModel(path, threadCount()))

const openCpu = () => openSimd(built(), threadCount())

const cpuInstead = async (refusal: string, warnings: readonly string[] = []): Promise<OpenedBackend> =>
  Object.assign(await openCpu(), { refusal, warnings: [...warnings, `This was computed on the CPU. ${refusal}`] })

/** `gpu` takes any adapter, a software one too, and `auto` only hardware. One that fails its check gives way to the CPU. */
export async function openBackend(choice: DeviceChoice, openGpu: GpuOpener = openNodeGpu): Promise<OpenedBackend> {
  let gpu
  try {
    gpu = choice === 'cpu' ? undefined : await openGpu({ allowSoftware: choice === 'gpu' })
  } catch (error) {
    if (choice === 'auto') return cpuInstead(messageOf(error))
    throw new InputError(`The GPU cannot be used, so choose the CPU instead. ${messageOf(error)}`)
  }
  if (!gpu && choice === 'gpu')
    throw new InputError('No WebGPU adapter was found on this computer. Choose the CPU instead.')
  if (!gpu) return openCpu()
  if (process.env.SINOPTIC_GPU_CHECK === 'off') return gpu
  const { refusal, warnings } = await vet(gpu, () => openSimd(built(), 1))
  if (refusal === undefined) return Object.assign(gpu, { warnings })
  await gpu.close().catch(() => undefined)
  return cpuInstead(refusal, warnings)
}

export const withWarningsOf = ({ warnings = [] }: Pick<OpenedBackend, 'warnings'>, result: Result): Result => ({
  ...result,
  report: { ...result.report, warnings: [...warnings, ...result.report.warnings] },
})
