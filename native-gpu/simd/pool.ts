import { Worker } from 'node:worker_threads'
import { drain, instantiate, shareSlot, SLOT, waitWhile, type Kernel, type KernelSource } from './tasks'

/** Threads on one shared memory. The calling thread works too, and `run` returns when every task is done. */
export class Pool {
  private readonly control: Int32Array
  private readonly kernels: Kernel[] = []
  private readonly workers: Worker[]

  constructor(
    private readonly memory: WebAssembly.Memory,
    readonly threads: number,
    script: string,
  ) {
    this.control = new Int32Array(new SharedArrayBuffer(4 * shareSlot(threads)))
    this.workers = Array.from({ length: threads - 1 }, (_, index) => {
      const workerData = { memory, control: this.control, thread: index + 1 }
      const worker = new Worker(script, { workerData, execArgv: [] })
      worker.unref()
      return worker
    })
  }

  /** Returns the kernel's number. */
  load(source: KernelSource): number {
    for (const worker of this.workers) worker.postMessage(source)
    return this.kernels.push(instantiate(source, this.memory)) - 1
  }

  run(kernel: number, job: number, tasks: number): void {
    if (tasks === 1) return this.kernels[kernel](job, 0, 0)
    const { control } = this
    const end = (control[SLOT.end] + tasks) | 0
    for (let thread = 0; thread < this.threads; thread++) control[shareSlot(thread)] = 0
    control[SLOT.tasks] = tasks
    control[SLOT.kernel] = kernel
    control[SLOT.job] = job
    control[SLOT.pages] = this.memory.buffer.byteLength / 2 ** 16
    Atomics.store(control, SLOT.end, end)
    Atomics.notify(control, SLOT.end)
    drain(control, 0, (index) => this.kernels[index])
    for (let done; (done = Atomics.load(control, SLOT.done)) !== end;) waitWhile(control, SLOT.done, done)
    if (Atomics.exchange(control, SLOT.failed, 0)) throw new Error('A CPU kernel stopped on a fault')
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()))
  }
}
