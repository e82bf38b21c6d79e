import { Failures } from './failures'
import { KernelCache, type CompiledKernel } from './kernels'
import { MAP_READ, MAX_WORKGROUPS, USAGE, type Budget } from './limits'
import { Tally } from './tally'

const PARAMETER_BYTES = 2 ** 17
const PARAMETER_ALIGNMENT = 256

/** Floats in a buffer. */
export interface Span {
  readonly buffer: GPUBuffer
  readonly offset: number
  readonly count: number
}

interface Dispatch {
  readonly buffers: readonly GPUBuffer[]
  /** The words of the kernel's `Parameters`. */
  readonly parameters: Uint32Array | Int32Array
  /** For a cooperative kernel, its workgroups. */
  readonly threads: number
  /** A rough count, in the units of `Budget.operations`. */
  readonly operations: number
}

export type Wait = <T>(work: Promise<T>) => Promise<T>

/** Runs commands in the order given, many to a submission. */
export class Queue {
  readonly kernels: KernelCache
  private readonly failures: Failures
  private readonly parameters = new Uint32Array(PARAMETER_BYTES / 4)
  private readonly parameterBuffer: GPUBuffer
  /** The buffers of the commands that are not yet submitted. */
  private readonly named = new Set<GPUBuffer>()
  private parameterEnd = 0
  private operations = 0
  private stalledAt = 0
  private encoder: GPUCommandEncoder | undefined
  private pass: GPUComputePassEncoder | undefined

  constructor(
    readonly device: GPUDevice,
    readonly budget: Budget,
    private readonly waitFor: Wait = (work) => work,
    private readonly tally = new Tally(),
  ) {
    this.failures = new Failures(device)
    this.kernels = new KernelCache(device)
    this.parameterBuffer = device.createBuffer({ size: PARAMETER_BYTES, usage: USAGE.uniform | USAGE.copyTo })
  }

  dispatch(
    { pipeline, layout, perGroup }: CompiledKernel,
    { buffers, parameters, threads, operations }: Dispatch,
  ): void {
    const size = 16 * Math.ceil(parameters.byteLength / 16)
    if (this.parameterEnd + size > PARAMETER_BYTES || this.operations + operations > this.budget.operations) {
      this.submit()
    }
    const offset = this.parameterEnd
    this.parameters.set(parameters, offset / 4)
    this.parameterEnd += Math.ceil(size / PARAMETER_ALIGNMENT) * PARAMETER_ALIGNMENT
    this.operations += operations
    this.tally.dispatches++
    for (const buffer of buffers) this.named.add(buffer)

    const resources = [{ buffer: this.parameterBuffer, offset, size }, ...buffers.map((buffer) => ({ buffer }))]
    const entries = resources.map((resource, binding) => ({ binding, resource }))
    const groups = Math.ceil(threads / perGroup)
    const lines = Math.ceil(groups / MAX_WORKGROUPS)
    const pass = (this.pass ??= this.commands().beginComputePass())
    pass.setPipeline(pipeline)
    pass.setBindGroup(0, this.device.createBindGroup({ layout, entries }))
    pass.dispatchWorkgroups(Math.ceil(groups / lines), lines)
  }

  clear(buffer: GPUBuffer): void {
    this.commands().clearBuffer(buffer)
    this.named.add(buffer)
  }

  copy({ buffer, offset, count }: Span, target: GPUBuffer, targetOffset: number): void {
    this.commands().copyBufferToBuffer(buffer, offset * 4, target, targetOffset * 4, count * 4)
    this.named.add(buffer).add(target)
  }

  destroy(buffer: GPUBuffer): void {
    // Commands that name a buffer can't be submitted once it is destroyed.
    if (this.named.has(buffer)) this.submit()
    buffer.destroy()
  }

  write(buffer: GPUBuffer, offset: number, values: Float32Array | Uint32Array): void {
    // A write would overtake the commands that are not yet submitted.
    if (this.named.has(buffer)) this.submit()
    // Dawn in Node crashes on shared memory.
    const unshared = values.buffer instanceof ArrayBuffer ? values : values.slice()
    this.device.queue.writeBuffer(buffer, offset * 4, unshared as ArrayBufferView<ArrayBuffer>)
    this.tally.uploads++
    this.tally.uploadedBytes += values.byteLength
  }

  /** The spans' values, one after another, as they are at this point of the queue. */
  async read(spans: readonly Span[]): Promise<Float32Array> {
    const values = new Float32Array(spans.reduce((total, { count }) => total + count, 0))
    this.tally.readBacks++
    this.tally.readBytes += values.byteLength
    const copies = spans.map((span) => {
      const copy = this.device.createBuffer({ size: span.count * 4, usage: USAGE.mapRead | USAGE.copyTo })
      this.copy(span, copy, 0)
      return copy
    })
    // What the caller asks for before it waits goes in the same submission.
    await Promise.resolve()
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
    return this.wait(gather())
  }

  finish(): Promise<void> {
    this.submit()
    return this.wait(this.device.queue.onSubmittedWorkDone())
  }

  /** Drops what is not yet submitted. The rest is waited for, so that no driver thread outlives the process. */
  async close(): Promise<void> {
    // A read that has just been asked for submits first.
    await Promise.resolve()
    this.encoder = this.pass = undefined
    await this.finish().catch(() => undefined)
    this.device.destroy()
  }

  private submit(): void {
    if (!this.encoder) return
    const { queue } = this.device
    if (this.parameterEnd > 0) queue.writeBuffer(this.parameterBuffer, 0, this.parameters, 0, this.parameterEnd / 4)
    queue.submit([this.commands().finish()])
    this.tally.submits++
    this.named.clear()
    this.encoder = undefined
    this.parameterEnd = this.operations = 0
  }

  private async wait<T>(work: Promise<T>): Promise<T> {
    const { submits } = this.tally
    const value = await this.waitFor(this.failures.guard(work))
    if (submits === this.tally.submits && submits > this.stalledAt) {
      this.stalledAt = submits
      this.tally.stalls++
    }
    return value
  }

  private commands(): GPUCommandEncoder {
    this.pass?.end()
    this.pass = undefined
    return (this.encoder ??= this.device.createCommandEncoder())
  }
}
