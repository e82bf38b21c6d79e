import { USAGE } from './limits'
import type { Queue } from './queue'

const MAX_BUFFERS = 256

/** Small read-only tables, such as a projector's. Each is uploaded once, however many calls bring it. */
export class Constants {
  /** By content, since a plan that has crossed a message port is a new object each time. The latest used is last. */
  private readonly buffers = new Map<string, GPUBuffer>()

  constructor(private readonly queue: Queue) {}

  /** A buffer of these values, or of what `expand` makes of them. It lasts at least until the calling operation ends. */
  get<Values extends Float32Array | Uint32Array>(values: Values, expand?: (values: Values) => Float32Array): GPUBuffer {
    const key = `${expand ? 'from ' : ''}${new Uint32Array(values.buffer, values.byteOffset, values.length).join()}`
    const buffer = this.buffers.get(key) ?? this.upload(expand?.(values) ?? values)
    this.buffers.delete(key)
    this.buffers.set(key, buffer)
    if (this.buffers.size > MAX_BUFFERS) {
      const [[oldKey, oldest]] = this.buffers
      this.buffers.delete(oldKey)
      this.queue.destroy(oldest)
    }
    return buffer
  }

  private upload(values: Float32Array | Uint32Array): GPUBuffer {
    const buffer = this.queue.device.createBuffer({ size: values.byteLength, usage: USAGE.storage | USAGE.copyTo })
    this.queue.write(buffer, 0, values)
    return buffer
  }
}
