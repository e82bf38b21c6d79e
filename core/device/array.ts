import { lengthOf, type ArrayId, type Backend } from './backend'
import type { Shape } from '../geometry/grid'
import './disposal'

let nextId = 1

/** Memory on a device. What is not disposed lives until the device closes, at the end of its job. */
abstract class Allocation implements Disposable {
  private handle: ArrayId | undefined = nextId++

  constructor(
    private readonly backend: Backend,
    readonly shape: Shape,
  ) {
    backend.allocate(this.id, shape)
  }

  get id(): ArrayId {
    if (this.handle === undefined) throw new Error('An array was used after it was disposed')
    return this.handle
  }

  get length(): number {
    return lengthOf(this.shape)
  }

  write(values: Float32Array, offset = 0): this {
    if (offset + values.length > this.length) throw new Error(`${values.length} values do not fit at ${offset}`)
    this.backend.write(this.id, offset, values)
    return this
  }

  read(offset = 0, count = this.length - offset, stride = 1): Promise<Float32Array> {
    return this.backend.read(this.id, offset, count, stride)
  }

  [Symbol.dispose](): void {
    if (this.handle !== undefined) this.backend.release(this.handle)
    this.handle = undefined
  }
}

/** A formula reads it element by element. */
export class DeviceArray extends Allocation {
  readonly access = 'element'
}

/** A formula reads it at indices of its own choosing. */
export class DeviceTable extends Allocation {
  readonly access = 'lookup'
}

/** Running sums that stay on the device, since a card idles while the host waits for one. A formula reads a list. */
export class DeviceSums extends Allocation {
  readonly access = 'sums'

  constructor(
    backend: Backend,
    readonly count: number,
  ) {
    super(backend, [1, count, 2])
  }

  async total(index = 0): Promise<number> {
    const [rounded, rest] = await this.read(2 * index, 2)
    return rounded + rest
  }
}

/** The first of some sums, which it owns. A formula reads it as it does a number, and the host need not know it. */
export class DeviceScalar implements Disposable {
  constructor(readonly sums: DeviceSums) {}

  [Symbol.dispose](): void {
    this.sums[Symbol.dispose]()
  }
}

export type Scalar = number | DeviceScalar

/** Several things with one lifetime: `using parts = together(materials.map(...))`. */
export function together<const T extends readonly Disposable[]>(parts: T): T & Disposable {
  const dispose = () => parts.forEach((part) => part[Symbol.dispose]())
  return Object.assign([...parts] as unknown as T, { [Symbol.dispose]: dispose })
}
