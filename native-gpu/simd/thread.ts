import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads'
import { drain, instantiate, SLOT, waitWhile, type Kernel, type KernelSource } from './tasks'

const { memory, control, thread } = workerData as { memory: WebAssembly.Memory; control: Int32Array; thread: number }
const kernels: Kernel[] = []
let pages = 0

// This thread never returns to its event loop, so it fetches its messages itself.
function kernelAt(index: number): Kernel {
  // V8 can leave a thread with an old size of the memory, and a fill of new pages then traps. Growing by 0 renews it.
  if (pages !== control[SLOT.pages]) pages = memory.grow(0)
  while (index >= kernels.length) {
    kernels.push(instantiate(receiveMessageOnPort(parentPort!)!.message as KernelSource, memory))
  }
  return kernels[index]
}

for (;;) {
  const end = Atomics.load(control, SLOT.end)
  drain(control, thread, kernelAt)
  waitWhile(control, SLOT.end, end)
}
