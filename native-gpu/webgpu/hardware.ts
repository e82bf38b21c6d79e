import type { Constants } from './constants'
import type { BufferPool } from './pool'
import type { Queue } from './queue'

/** What every operation works with. */
export interface Hardware {
  readonly queue: Queue
  readonly pool: BufferPool
  readonly constants: Constants
}
