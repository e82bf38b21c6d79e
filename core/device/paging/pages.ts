import { InputError } from '../../base/errors'
import { sum } from '../../base/numbers'
import type { Shape } from '../../geometry/grid'
import { lengthOf, strided, type ArrayId, type Backend } from '../backend'
import { inputsOf, outputsOf, perform, type Call } from '../calls'
import { cutArraysOf, performInPieces, wholeArraysOf } from './pieces'
import { transfers, upload, type Store } from './store'

interface Page {
  readonly shape: Shape
  readonly bytes: number
  /** It has a file. Otherwise it is all zeros, unless it has changed. */
  stored?: boolean
  /** The device has newer values than the file. */
  changed?: boolean
}

const fileOf = (id: ArrayId) => `array-${id}`

/** Arrays of which a device holds at most `capacity` bytes. Those unused for longest wait in a store. */
export class Pages {
  private readonly pages = new Map<ArrayId, Page>()
  /** On the device, with the latest used last. */
  private readonly resident = new Set<ArrayId>()
  private held = 0

  constructor(
    private readonly backend: Backend,
    private readonly store: Store,
    private readonly capacity: number,
  ) {}

  add(id: ArrayId, shape: Shape): void {
    this.pages.set(id, { shape, bytes: 4 * lengthOf(shape) })
  }

  remove(id: ArrayId): void {
    this.drop(id)
    if (this.pages.get(id)?.stored) this.store.remove(fileOf(id))
    this.pages.delete(id)
  }

  isResident(id: ArrayId): boolean {
    return this.resident.has(id)
  }

  write(id: ArrayId, offset: number, values: Float32Array): void {
    this.page(id)[this.isResident(id) ? 'changed' : 'stored'] = true
    if (this.isResident(id)) this.backend.write(id, offset, values)
    else this.store.write(fileOf(id), offset, values)
  }

  async read(id: ArrayId, offset: number, count: number, stride = 1): Promise<Float32Array> {
    if (this.isResident(id)) return this.backend.read(id, offset, count, stride)
    const run = (length: number) => this.readStored(id, offset, length)
    return stride === 1 ? run(count) : strided(run, count, stride)
  }

  /** Brings arrays onto the device, if no other has to leave for them. */
  admit(ids: readonly ArrayId[]): boolean {
    if (this.held + this.missing(ids) > this.capacity) return false
    try {
      for (const id of ids) this.load(id)
      return true
    } catch (error) {
      // The device's free memory may lie in gaps that are each too small.
      if (error instanceof InputError) return false
      throw error
    }
  }

  /** The call's arrays must have been admitted. */
  perform(call: Call): Promise<number[]> | void {
    for (const id of outputsOf(call)) this.page(id).changed = true
    return perform(this.backend, call)
  }

  async makeRoomAndPerform(call: Call): Promise<number[] | void> {
    const ids = [...inputsOf(call), ...outputsOf(call)]
    if (this.bytesOf(ids) <= this.capacity) {
      for (const id of [...this.resident].filter((other) => !ids.includes(other))) {
        if (this.held + this.missing(ids) > this.capacity) await this.evict(id)
      }
      if (!this.admit(ids)) await this.holdOnly([], ids)
      return this.perform(call)
    }
    const whole = wholeArraysOf(call)
    await this.holdOnly(whole, whole)
    for (const id of outputsOf(call)) if (whole.includes(id)) this.page(id).changed = true
    const { shape } = this.page(cutArraysOf(call)[0])
    const arrays = { shape, read: this.readStored.bind(this), write: this.write.bind(this) }
    return performInPieces(this.backend, call, arrays, (this.capacity - this.held) / 2)
  }

  private async holdOnly(kept: readonly ArrayId[], wanted: readonly ArrayId[]): Promise<void> {
    for (const id of [...this.resident]) if (!kept.includes(id)) await this.evict(id)
    for (const id of wanted) this.load(id)
  }

  private load(id: ArrayId): void {
    const { shape, bytes, stored } = this.page(id)
    if (this.resident.delete(id)) return void this.resident.add(id)
    this.backend.allocate(id, shape)
    try {
      if (stored) upload(this.backend, id, lengthOf(shape), (first, count) => this.readStored(id, first, count))
    } catch (error) {
      this.backend.release(id)
      throw error
    }
    this.resident.add(id)
    this.held += bytes
  }

  private async evict(id: ArrayId): Promise<void> {
    const page = this.page(id)
    for (const { first, count } of page.changed ? transfers(lengthOf(page.shape)) : []) {
      page.stored = true
      this.store.write(fileOf(id), first, await this.backend.read(id, first, count))
    }
    page.changed = false
    this.drop(id)
  }

  private drop(id: ArrayId): void {
    if (!this.resident.delete(id)) return
    this.held -= this.page(id).bytes
    this.backend.release(id)
  }

  private readStored(id: ArrayId, offset: number, count: number): Float32Array {
    return this.page(id).stored ? this.store.read(fileOf(id), offset, count) : new Float32Array(count)
  }

  private missing(ids: readonly ArrayId[]): number {
    return this.bytesOf(ids.filter((id) => !this.isResident(id)))
  }

  private bytesOf(ids: readonly ArrayId[]): number {
    return sum([...new Set(ids)].map((id) => this.page(id).bytes))
  }

  private page(id: ArrayId): Page {
    return this.pages.get(id)!
  }
}
