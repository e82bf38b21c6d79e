/** Slots of the Int32Array through which threads share work. Tickets count tasks, on and on through all jobs. */
export const SLOT = { next: 0, end: 1, done: 2, tasks: 3, kernel: 4, job: 5, failed: 6, pages: 7 } as const

/** After them each thread has a cache line for the number of tasks that have been taken from its share. */
const LINE = 16

export const shareSlot = (thread: number): number => LINE * (thread + 1)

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
 * Each thread starts on a run of tasks of its own, and helps with the others' once that is done. So it finds the same
 * part of an array in its cache from one kernel to the next. Whoever holds a ticket finds a task.
 */
function takeTask(control: Int32Array, thread: number): number {
  const threads = control.length / LINE - 1
  const startOf = (share: number) => Math.floor((share * control[SLOT.tasks]) / threads)
  for (let share = thread; ; share = (share + 1) % threads) {
    const task = startOf(share) + Atomics.add(control, shareSlot(share), 1)
    if (task < startOf(share + 1)) return task
  }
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
      kernelAt(control[SLOT.kernel])(control[SLOT.job], takeTask(control, thread), thread)
    } catch {
      Atomics.store(control, SLOT.failed, 1)
    }
    const end = control[SLOT.end]
    if (((Atomics.add(control, SLOT.done, 1) + 1) | 0) === end) Atomics.notify(control, SLOT.done)
  }
}

/** About 50 microseconds of looking. An iteration's kernels follow each other faster than a sleeping thread wakes. */
const LOOKS = 10_000

export function waitWhile(control: Int32Array, slot: number, value: number): void {
  for (let look = 0; look < LOOKS; look++) if (Atomics.load(control, slot) !== value) return
  Atomics.wait(control, slot, value)
}
