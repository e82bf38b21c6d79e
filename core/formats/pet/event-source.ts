import { InputError } from '../../base/errors'
import { listed } from '../../base/names'
import { rounded } from '../../base/numbers'
import { eventBlock, type EventBlock } from '../../data/pet/events'
import type { Sinogram } from '../../data/pet/sinogram'
import { binCount, type Scanner } from '../../geometry/pet/scanner'

/** Some rows of a list-mode file, and the seconds from its first tag that they cover. */
export interface Stretch {
  readonly firstRow: number
  readonly rows: number
  readonly start: number
  readonly end: number
}

/** What differs between the formats of list mode. */
export interface EventSource {
  readonly rows: number
  readonly binned: boolean
  readonly hasDelayeds: boolean
  readonly clock?: {
    readonly duration: number
    stretch(start: number, end: number): Stretch
  }
  /** A function that appends the prompts or the delayeds of the stretch among some of the file's rows. */
  decoder(onto: Scanner, delayed: boolean, stretch: Stretch): (firstRow: number, rows: number, into: EventBlock) => void
}

export const ROWS_IN_A_READ = 2 ** 16

function histogram(source: EventSource, stretch: Stretch, onto: Scanner, delayed: boolean): Float32Array {
  const [counts, block] = [new Float32Array(binCount(onto)), eventBlock(ROWS_IN_A_READ)]
  const decode = source.decoder(onto, delayed, stretch)
  for (let done = 0; done < stretch.rows; done += ROWS_IN_A_READ) {
    block.count = 0
    decode(stretch.firstRow + done, Math.min(ROWS_IN_A_READ, stretch.rows - done), block)
    const { bins, count } = block
    for (let at = 0; at < count; at++) counts[bins[at]]++
  }
  return counts
}

type Described = Pick<Sinogram, 'name' | 'scanner' | 'acquisition' | 'warnings' | 'unreadable' | 'raw' | 'timing'>

/** Events as a sinogram. Where they have a clock, it gives the duration. */
export function listModeSinogram(described: Described, source: EventSource): Sinogram {
  const { name } = described
  const { applied = [] } = described.acquisition
  const acquisition = { ...described.acquisition, applied: [] }
  const doubt = `The header of ${name} lists ${listed(applied)} as corrected already, which cannot be true of single events. Correcting them now is not correcting them twice.`
  const warnings = applied.length > 0 ? [...described.warnings, doubt] : described.warnings
  const { clock, binned } = source

  const partOf = (stretch: Stretch): Sinogram => ({
    ...described,
    warnings,
    acquisition: clock
      ? {
          ...acquisition,
          frameStart: (acquisition.frameStart ?? 0) + stretch.start,
          duration: stretch.end - stretch.start,
        }
      : acquisition,
    listMode: true,
    read: (onto) => histogram(source, stretch, onto, false),
    delayeds: source.hasDelayeds ? (onto) => histogram(source, stretch, onto, true) : undefined,
    events: {
      rows: stretch.rows,
      binned,
      reader(onto) {
        const decode = source.decoder(onto, false, stretch)
        return (firstRow, rows, into) =>
          decode(stretch.firstRow + firstRow, Math.max(Math.min(rows, stretch.rows - firstRow), 0), into)
      },
    },
    within:
      clock &&
      ((start, end) => {
        const part = clock.stretch(Math.max(start, stretch.start), Math.min(end, stretch.end))
        if (part.end > part.start) return partOf(part)
        throw new InputError(
          `${name} has nothing from ${start} to ${end} s. It runs from ${rounded(stretch.start)} to ${rounded(stretch.end)} s.`,
        )
      }),
  })
  return partOf({ firstRow: 0, rows: source.rows, start: 0, end: clock?.duration ?? Infinity })
}
