import { availableParallelism } from 'node:os'
import { provideModels } from '../../core/denoise/model'
import type { Backend } from '../../core/device/backend'
import { InputError } from '../../core/errors'
import type { DeviceChoice } from '../../core/job'
import { openSimd } from '../../native-gpu/simd/backend'
import { openOnnxModel } from '../denoise/onnx-model'
import { built } from '../paths'
import { openNodeGpu } from './node-gpu'

type GpuOpener = (options: { allowSoftware: boolean }) => Promise<Backend | undefined>

function threadCount(): number {
  const asked = Number(process.env.SINOPTIC_THREADS)
  return Number.isInteger(asked) && asked >= 1 ? Math.min(asked, 256) : availableParallelism()
}

// Whatever process computes on a device may also be asked to denoise.
provideModels((path) => openOnnxModel(path, threadCount()))

/** `gpu` takes any adapter, a software one too. `auto` takes a hardware adapter, else the CPU. */
export async function openBackend(choice: DeviceChoice, openGpu: GpuOpener = openNodeGpu): Promise<Backend> {
  const gpu = choice === 'cpu' ? undefined : await openGpu({ allowSoftware: choice === 'gpu' })
  if (gpu) return gpu
  if (choice === 'gpu') throw new InputError('No WebGPU adapter was found on this computer. Choose the CPU instead.')
  return openSimd(built(), threadCount())
}
