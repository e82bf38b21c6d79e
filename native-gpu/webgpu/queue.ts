import { Failures } from './failures'
import { KernelCache, type CompiledKernel } from './kernels'
import { MAP_READ, MOST_WORKGROUPS, USAGE, WORKGROUP_SIZE, type Budget } from './limits'

const PARAMETER_BYTES = 2 ** 17
const PARAMETER_ALIGNMENT = 256

/** Floats in a buffer. */
export interface Span {
  readonly buffer: GPUBuffer
  readonly offset: number
  readonly count: number
}

export interface Dispatch {
  readonly buffers: readonly GPUBuffer[]
  /** The bytes of the kernel's `Parameters`, a multiple of 16. */
  readonly parameters: ArrayBuffer
  readonly threads: number
  /** A rough count, in the units of `Budget.operations`. */
  readonly operations: number
}

export type Wait = <T>(work: Promise<T>) => Promise<T>

/** Runs commands in the order given, many to a submission. */
export class Queue {
  readonly kernels: KernelCache
  private readonly failures: Failures
  private readonly parameters = new Uint8Array(PARAMETER_BYTES)
  private readonly parameterBuffer: GPUBuffer
  private parameterEnd = 0
  private operations = 0
  private encoder: GPUCommandEncoder | undefined
  private pass: GPUComputePassEncoder | undefined

  constructor(
    readonly device: GPUDevice,
    readonly budget: Budget,
    private readonly waitFor: Wait = (work) => work,
  ) {
    this.failures = new Failures(device)
    this.kernels = new KernelCache(device)
    this.parameterBuffer = device.createBuffer({ size: PARAMETER_BYTES, usage: USAGE.uniform | USAGE.copyTo })
  }

  dispatch({ pipeline, layout }: CompiledKernel, { buffers, parameters, threads, operations }: Dispatch): void {
    const size = parameters.byteLength
    if (this.parameterEnd + size > PARAMETER_BYTES || this.operations + operations > this.budget.operations) {
      this.submit()
    }
    const offset = this.parameterEnd
    this.parameters.set(new Uint8Array(parameters), offset)
    this.parameterEnd += Math.ceil(size / PARAMETER_ALIGNMENT) * PARAMETER_ALIGNMENT
    this.operations += operations

    const resources = [{ buffer: this.parameterBuffer, offset, size }, ...buffers.map((buffer) => ({ buffer }))]
    const entries = resources.map((resource, binding) => ({ binding, resource }))
    const groups = Math.ceil(threads / WORKGROUP_SIZE)
    const lines = Math.ceil(groups / MOST_WORKGROUPS)
    const pass = (this.pass ??= this.commands().beginComputePass())
    pass.setPipeline(pipeline)
    pass.setBindGroup(0, this.device.createBindGroup({ layout, entries }))
    pass.dispatchWorkgroups(Math.ceil(groups / lines), lines)
  }

  clear(buffer: GPUBuffer): void {
    this.commands().clearBuffer(buffer)
  }

  copy({ buffer, offset, count }: Span, target: GPUBuffer, targetOffset: number): void {
    this.commands().copyBufferToBuffer(buffer, offset * 4, target, targetOffset * 4, count * 4)
  }

  write(buffer: GPUBuffer, offset: number, values: Float32Array | Uint32Array): void {
    // A write would overtake the commands that are not yet submitted.
    this.submit()
    // Dawn in Node crashes on shared memory.
    const unshared = values.buffer instanceof ArrayBuffer ? values : values.slice()
    this.device.queue.writeBuffer(buffer, offset * 4, unshared as ArrayBufferView<ArrayBuffer>)
  }

  /** The spans' values, one after another, as they are at this point of the queue. */
  read(spans: readonly Span[]): Promise<Float32Array> {
    const values = new Float32Array(spans.reduce((total, { count }) => total + count, 0))
    const copies = spans.map((span) => {
      const copy = this.device.createBuffer({ size: span.count * 4, usage: USAGE.mapRead | USAGE.copyTo })
      this.copy(span, copy, 0)
      return copy
    })
    this.submit()
    const gather = async () => {
      let end = 0
      for (const copy of copies) {
        await copy.mapAsync(MAP_READ)
        values.set(new Float32Array(copy.getMappedRange()), end)
        end += copy.size / 4
        copy.destroy()
      }
      return values
    }
    return this.failures.guard(this.waitFor(gather()))
  }

  finish(): Promise<void> {
    this.submit()
    return this.failures.guard(this.waitFor(this.device.queue.onSubmittedWorkDone()))
  }

  /** Drops what is not yet submitted. The rest is waited for, so that no driver thread outlives the process. */
  async close(): Promise<void> {
    this.encoder = this.pass = undefined
    await this.finish().catch(() => undefined)
    this.device.destroy()
  }

  submit(): void {
    if (!this.encoder) return
    const { queue } = this.device
    if (this.parameterEnd > 0) queue.writeBuffer(this.parameterBuffer, 0, this.parameters, 0, this.parameterEnd)
    queue.submit([this.commands().finish()])
    this.encoder = undefined
    this.parameterEnd = this.operations = 0
  }

  private commands(): GPUCommandEncoder {
    this.pass?.end()
    this.pass = undefined
    return (this.encoder ??= this.device.createCommandEncoder())
  }
}
