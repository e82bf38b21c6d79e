import { totalmem } from 'node:os'
import type { Backend } from '../../core/device/backend'
import { ARRAY_SHARE, type Limits } from '../../core/device/paging/memory-budget'
import { MAX_BYTES } from '../../native-gpu/simd/heap'

/** Of the computer's memory, unless the user says otherwise. */
const USUAL_SHARE = 0.7
/** The rest of the WebAssembly heap is for the kernels' own tables, and for gaps. */
const HEAP_SHARE = 0.75

/** WebGPU does not tell a card's memory, so only the user can keep a job within that. */
export function memoryLimits(kind: Backend['kind'], mebibytes?: number): Limits {
  const computer = Math.min(totalmem(), process.constrainedMemory?.() || Infinity)
  const onDevice = (bytes: number) => Math.min(ARRAY_SHARE * bytes, kind === 'cpu' ? HEAP_SHARE * MAX_BYTES : Infinity)
  return mebibytes === undefined
    ? { arrayBytes: onDevice(USUAL_SHARE * computer), maxArrayBytes: 0 }
    : { arrayBytes: onDevice(mebibytes * 2 ** 20), maxArrayBytes: onDevice(computer) }
}
