/** Slots of the Int32Array through which threads share work. Tickets count tasks, on and on through all jobs. */
export const SLOT = { next: 0, end: 1, done: 2, first: 3, kernel: 4, job: 5, failed: 6, pages: 7 } as const

export const SLOT_COUNT = Object.keys(SLOT).length

export type Kernel = (job: number, task: number, thread: number) => void

/** Sent to each thread once, in the order of the kernels' numbers. */
export interface KernelSource {
  readonly module: WebAssembly.Module
  readonly name: string
}

export function instantiate({ module, name }: KernelSource, memory: WebAssembly.Memory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory } }).exports[name] as Kernel
}

/**
 * Runs tasks until none is left. A job cannot end while one of its tickets is out, so its slots are safe to read
 * once a ticket is won, and a thread that wakes late holds nobody up.
 */
export function drain(control: Int32Array, thread: number, kernelAt: (index: number) => Kernel): void {
  for (;;) {
    const ticket = Atomics.load(control, SLOT.next)
    if (ticket === Atomics.load(control, SLOT.end)) return
    if (Atomics.compareExchange(control, SLOT.next, ticket, ticket + 1) !== ticket) continue
    try {
      kernelAt(control[SLOT.kernel])(control[SLOT.job], (ticket - control[SLOT.first]) | 0, thread)
    } catch {
      Atomics.store(control, SLOT.failed, 1)
    }
    Atomics.add(control, SLOT.done, 1)
    Atomics.notify(control, SLOT.done)
  }
}

/** About 50 microseconds of looking. An iteration's kernels follow each other faster than a sleeping thread wakes. */
const LOOKS = 10_000

export function waitWhile(control: Int32Array, slot: number, value: number): void {
  for (let look = 0; look < LOOKS; look++) if (Atomics.load(control, slot) !== value) return
  Atomics.wait(control, slot, value)
}
