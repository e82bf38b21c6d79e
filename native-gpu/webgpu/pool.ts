import { ARRAY_SHARE } from '../../core/device/paging/memory-budget'
import { USAGE } from './limits'
import type { Queue } from './queue'

const MAX_IDLE_BUFFERS = 256
const IDLE_BYTES_ALWAYS_ALLOWED = 256 * 2 ** 20

/**
 * Reuses buffers. A destroyed buffer holds its memory until the queue catches up, whereas a pooled one can serve the
 * very next command, so a solver's temporaries cost memory only once however far the host runs ahead.
 */
export class BufferPool {
  /** Oldest first. */
  private readonly idle: GPUBuffer[] = []
  private idleBytes = 0
  private usedBytes = 0
  private mostUsedBytes = 0

  constructor(private readonly queue: Queue) {}

  zeros(count: number): GPUBuffer {
    const reused = this.reuse(count * 4)
    if (reused) this.queue.clear(reused)
    return reused ?? this.create(count * 4)
  }

  /** Lends a buffer of at least `count` floats, with any contents, to the commands that `use` queues. */
  withScratch<T>(count: number, use: (scratch: GPUBuffer) => T): T {
    const size = 4 * 2 ** Math.ceil(Math.log2(Math.max(count, 64)))
    const scratch = this.reuse(size) ?? this.create(size)
    try {
      return use(scratch)
    } finally {
      this.release(scratch)
    }
  }

  release(buffer: GPUBuffer): void {
    this.idle.push(buffer)
    this.idleBytes += buffer.size
    this.usedBytes -= buffer.size
    this.trim()
  }

  /** A job that pages swaps arrays of one size for another's. The idle ones must not take it past its memory. */
  private trim(): void {
    this.mostUsedBytes = Math.max(this.mostUsedBytes, this.usedBytes)
    const spare = Math.min(this.usedBytes, this.mostUsedBytes / ARRAY_SHARE - this.usedBytes)
    const mostBytes = Math.max(IDLE_BYTES_ALWAYS_ALLOWED, spare)
    while (this.idle.length > MAX_IDLE_BUFFERS || this.idleBytes > mostBytes) {
      const oldest = this.idle.shift()!
      this.idleBytes -= oldest.size
      this.queue.destroy(oldest)
    }
  }

  private reuse(size: number): GPUBuffer | undefined {
    const index = this.idle.findLastIndex((buffer) => buffer.size === size)
    if (index < 0) return undefined
    this.idleBytes -= size
    this.usedBytes += size
    return this.idle.splice(index, 1)[0]
  }

  private create(size: number): GPUBuffer {
    this.usedBytes += size
    this.trim()
    return this.queue.device.createBuffer({ size, usage: USAGE.storage | USAGE.copyFrom | USAGE.copyTo })
  }
}
