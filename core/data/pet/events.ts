import type { Scanner } from '../../geometry/pet/scanner'

/** Some prompts. The first `count` places are filled. */
export interface EventBlock {
  count: number
  /** Each one's place in a sinogram that is indexed view, bin, plane. */
  readonly bins: Int32Array
  /** In ps, positive towards the first end of that bin's line. 0 where the scan has no timing. */
  readonly times: Float32Array
}

/** The prompts of a list-mode file, which are read a few at a time and never held. */
export interface EventList {
  /** The file's rows or words, within the time range. Some are tags, delayeds or lines that do not exist. */
  readonly rows: number
  /** Whether each time is the middle of a time bin, and not as it was measured. */
  readonly binned: boolean
  /** A function that appends the prompts among some rows to a block with room for them. It is called often, for few rows. */
  reader(onto: Scanner): (firstRow: number, rows: number, into: EventBlock) => void
}

export const eventBlock = (room: number): EventBlock => ({
  count: 0,
  bins: new Int32Array(room),
  times: new Float32Array(room),
})
