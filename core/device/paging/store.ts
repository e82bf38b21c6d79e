import type { ArrayId, Backend } from '../backend'
import { planChunks, type Chunk } from '../chunks'

/** Named files of float32 values, outside memory. */
export interface Store {
  /** Offsets and counts are in values. */
  write(name: string, offset: number, values: Float32Array): void
  /** What was never written reads as 0. */
  read(name: string, offset: number, count: number): Float32Array
  remove(name: string): void
  freeBytes(): number
}

/** A store whose files outlast the process, with a note that says what they hold. */
export interface LastingStore extends Store {
  note(): string | undefined
  /** Makes sure that the files are on the disk itself, and then replaces the note in one step. */
  commit(note: string, names: readonly string[]): void
  /** Removes the note and every file. */
  clear(): void
}

/** The runs in which `count` values travel between a device and a store. */
export const transfers = (count: number): Chunk[] => planChunks(count, 2 ** 18)

/** Fills a device's array of `length` values with what `read` gives. */
export function upload(
  backend: Backend,
  id: ArrayId,
  length: number,
  read: (first: number, count: number) => Float32Array,
): void {
  for (const { first, count } of transfers(length)) backend.write(id, first, read(first, count))
}
