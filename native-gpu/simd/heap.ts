import { InputError } from '../../core/base/errors'
import { borrowedCopy } from '../../core/base/spare-memory'

const PAGE = 65536
export const MAX_PAGES = 65536
export const MAX_BYTES = MAX_PAGES * PAGE
/** Blocks start on cache lines, and end in at least this many zero bytes, which a kernel's last vector may read. */
const LINE = 64

export interface Block extends Disposable {
  readonly address: number
}

/** First-fit allocation in the memory that all threads share. Blocks come zeroed. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true })
  /** Set to the kernels' own fill, which is much faster than a typed array's on shared memory. */
  clear = (address: number, bytes: number): void => void new Uint8Array(this.memory.buffer, address, bytes).fill(0)
  private readonly gaps = [{ start: LINE, end: MAX_BYTES - LINE }]
  /** Above this nothing was ever written, so it needs no clearing and takes no real memory. */
  private touched = 0

  /** With `touch`, new memory is cleared too, so that the system hands its pages over now. */
  allocate(bytes: number, touch = false): Block {
    const size = (Math.ceil(bytes / LINE) + 1) * LINE
    const gap = this.gaps.find(({ start, end }) => end - start >= size)
    if (!gap || !this.growTo(gap.start + size)) {
      throw new InputError('This job needs more memory than the CPU solver has (4 GB). Use fewer or larger voxels.')
    }
    const address = gap.start
    gap.start += size
    const used = touch ? size : Math.min(size, this.touched - address)
    this.touched = Math.max(this.touched, address + size)
    if (used > 0) this.clear(address, used)
    return { address, [Symbol.dispose]: () => this.free(address, address + size) }
  }

  /** A block that holds these 32-bit integers and then these floats, as a kernel's record or table. */
  record(integers: ArrayLike<number>, floats: ArrayLike<number> = []): Block {
    const block = this.allocate(4 * (integers.length + floats.length))
    new Uint32Array(this.memory.buffer, block.address, integers.length).set(integers)
    this.floats(block.address + 4 * integers.length, floats.length).set(floats)
    return block
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, count)
  }

  /** A typed array's constructor copies shared memory a value at a time, and `set` does not. */
  copyOf(address: number, count: number): Float32Array {
    return borrowedCopy(this.floats(address, count))
  }

  private growTo(end: number): boolean {
    const missing = Math.ceil((end - this.memory.buffer.byteLength) / PAGE)
    try {
      if (missing > 0) this.memory.grow(missing)
      return true
    } catch {
      return false
    }
  }

  private free(start: number, end: number): void {
    const index = this.gaps.findIndex((gap) => gap.start >= end)
    if (this.gaps[index].start === end) this.gaps[index].start = start
    else this.gaps.splice(index, 0, { start, end })
    if (this.gaps[index - 1]?.end === start) this.gaps[index - 1].end = this.gaps.splice(index, 1)[0].end
  }
}
