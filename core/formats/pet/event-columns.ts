import { spread } from '../../base/numbers'
import { binFinder } from '../../data/pet/crystal-bins'
import type { Scanner } from '../../geometry/pet/scanner'
import type { RowTable } from '../arrays/row-table'
import { ROWS_IN_A_READ, type EventSource } from './event-source'

export const NEEDED_COLUMNS = ['ring1', 'crystal1', 'ring2', 'crystal2'] as const
export const COLUMNS = [...NEEDED_COLUMNS, 'tof', 'delayed', 'time'] as const

/** Each column's place in a row, or -1. */
export type Places = Readonly<Record<(typeof COLUMNS)[number], number>>

export interface EventTable extends RowTable {
  readonly places: Places
  readonly scanner: Scanner
}

const isIndex = (value: number, count: number) => (value | 0) === value && value >= 0 && value < count

/** What `BinFinder` gives for the row that starts at `at`, or -1 if it holds no event that could have been counted. */
function rowFinder({ places, scanner }: EventTable, onto: Scanner) {
  const { ring1, crystal1, ring2, crystal2, tof, time } = places
  const { rings, crystals } = scanner
  const find = binFinder(scanner, onto)
  return (values: ArrayLike<number>, at: number, row: number): number => {
    const r1 = values[at + ring1]
    const c1 = values[at + crystal1]
    const r2 = values[at + ring2]
    const c2 = values[at + crystal2]
    if (!(isIndex(r1, rings) && isIndex(c1, crystals) && isIndex(r2, rings) && isIndex(c2, crystals))) return -1
    if ((tof >= 0 && !Number.isFinite(values[at + tof])) || (time >= 0 && !Number.isFinite(values[at + time])))
      return -1
    return find(r1 | 0, c1 | 0, r2 | 0, c2 | 0, row)
  }
}

/** `origin` is the time of the earliest event. */
export function rowDecoder(table: EventTable, origin: number): EventSource['decoder'] {
  const { columns, places } = table
  const { tof, delayed, time } = places
  return (onto, wantDelayed, { start, end }) => {
    const find = rowFinder(table, onto)
    return (firstRow, rows, into) =>
      table.withRows(firstRow, rows, (values) => {
        const { bins, times } = into
        let { count } = into
        for (let row = 0, at = 0; row < rows; row++, at += columns) {
          if ((delayed >= 0 && values[at + delayed] !== 0) !== wantDelayed) continue
          if (time >= 0 && !(values[at + time] - origin >= start && values[at + time] - origin < end)) continue
          const found = find(values, at, firstRow + row)
          if (found < 0) continue
          bins[count] = found >>> 1
          times[count++] = tof < 0 ? 0 : values[at + tof] * (1 - 2 * (found & 1))
        }
        into.count = count
      })
  }
}

/** The extremes of some values. */
export class Span {
  least = Infinity
  most = -Infinity

  add(value: number): void {
    if (value < this.least) this.least = value
    if (value > this.most) this.most = value
  }
}

const SAMPLED = 64

/** What one pass through a table shows. */
export class Survey {
  leftOut = 0
  delayeds = 0
  /** Rows whose `delayed` is neither 0 nor 1. */
  unflagged = 0
  /** Prompts whose time difference lies outside the stated window. */
  late = 0
  readonly rings = new Span()
  readonly crystals = new Span()
  /** Of the prompts. */
  readonly tof = new Span()
  /** For each block of rows. */
  readonly times: Span[] = []
  /** Those of a few rows in each block. */
  readonly someTimes: number[] = []
  /** The clock's smallest step. */
  tick = Infinity

  constructor(table: EventTable, window = Infinity) {
    const find = rowFinder(table, table.scanner)
    for (let first = 0; first < table.rows; first += ROWS_IN_A_READ) {
      table.withRows(first, Math.min(ROWS_IN_A_READ, table.rows - first), (values) =>
        this.addBlock(table, find, values, first, window / 2),
      )
    }
  }

  private addBlock(
    { columns, places }: EventTable,
    find: ReturnType<typeof rowFinder>,
    values: ArrayLike<number>,
    firstRow: number,
    reach: number,
  ): void {
    const { ring1, crystal1, ring2, crystal2, tof, delayed, time } = places
    const times = new Span()
    for (let row = firstRow, at = 0; at < values.length; row++, at += columns) {
      this.rings.add(values[at + ring1])
      this.rings.add(values[at + ring2])
      this.crystals.add(values[at + crystal1])
      this.crystals.add(values[at + crystal2])
      if (time >= 0 && Number.isFinite(values[at + time])) {
        times.add(values[at + time])
        const step = at > 0 ? Math.abs(values[at + time] - values[at + time - columns]) : 0
        if (step > 0 && step < this.tick) this.tick = step
      }
      const flag = delayed < 0 ? 0 : values[at + delayed]
      if (find(values, at, row) < 0) this.leftOut++
      else if (flag === 1) this.delayeds++
      else if (flag !== 0) this.unflagged++
      else if (tof >= 0) {
        this.tof.add(values[at + tof])
        if (Math.abs(values[at + tof]) > reach) this.late++
      }
    }
    this.times.push(times)
    const sampled = time < 0 ? [] : spread(values.length / columns, SAMPLED).map((row) => values[row * columns + time])
    this.someTimes.push(...[...sampled, times.least, times.most].filter(Number.isFinite))
  }
}
