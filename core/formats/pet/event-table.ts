import { InputError, type Warn } from '../../base/errors'
import { didYouMean, listed, nameKey } from '../../base/names'
import { extremes, rounded } from '../../base/numbers'
import type { Sinogram } from '../../data/pet/sinogram'
import { binnedWindow } from '../../geometry/pet/time-of-flight'
import { arrayFormatOf, variablesOf, type ArrayChoice } from '../arrays/open-array'
import { openRowTable } from '../arrays/row-table'
import { filesMatching, type Files } from '../files'
import { COLUMNS, NEEDED_COLUMNS, rowDecoder, Survey, type EventTable, type Places } from './event-columns'
import { listModeSinogram, ROWS_IN_A_READ, type EventSource } from './event-source'
import { TIMES, timingOf, type StatedTiming } from './header-timing'
import type { Header } from './interfile'
import { modelOf } from './scanner-models'
import { refuseUnreadPet, refuseGeRawData } from './unread-formats'

interface Request extends ArrayChoice {
  readonly path: string
  readonly columns: readonly string[]
  /** The header that describes the scanner, and what it reads as. */
  readonly header: Header
  readonly template: Sinogram
  readonly timing: StatedTiming
}

function placesOf(names: readonly string[], warn: Warn): Places {
  const keys = names.map(nameKey)
  const places = Object.fromEntries(COLUMNS.map((column) => [column, keys.indexOf(column)])) as Places
  const missing = NEEDED_COLUMNS.filter((column) => places[column] < 0).map((column) => `"${column}"`)
  if (missing.length > 0) throw new InputError(`The "columns" of the events lack ${listed(missing)}.`)
  const twice = COLUMNS.find((column) => keys.lastIndexOf(column) !== places[column])
  if (twice) throw new InputError(`The "columns" of the events name "${twice}" twice.`)
  for (const name of names.filter((_, at) => !Object.values(places).includes(at)))
    warn(`The events’ column "${name}" means nothing to Sinoptic and was ignored.${didYouMean(name, COLUMNS)}`)
  return places
}

function checkEvents({ name, rows, scanner }: EventTable, survey: Survey, template: string, warn: Warn): void {
  const { leftOut, unflagged } = survey
  for (const kind of ['rings', 'crystals'] as const) {
    if (survey[kind].least === 1 && survey[kind].most === scanner[kind])
      throw new InputError(`${name} counts its ${kind} from 1 to ${scanner[kind]}. Count them from 0.`)
  }
  if (unflagged > 0)
    throw new InputError(
      `In ${unflagged} rows of ${name}, "delayed" is neither 0 nor 1. Check the order of "columns" in the scan file.`,
    )
  if (rows === 0) throw new InputError(`${name} holds no events.`)
  const cure = 'Check "columns" and "scanner" in the scan file.'
  if (leftOut === rows) throw new InputError(`No event of ${name} lies on a line that ${template} has. ${cure}`)
  if (leftOut > 0)
    warn(
      `${leftOut} of the ${rows} events (${rounded((100 * leftOut) / rows, 2)}%) lie on no line that ${template} has, or hold no usable number, and are left out.${leftOut > rows / 2 ? ` ${cure}` : ''}`,
    )
}

/** The stated window, as far as the events bear it out. Nothing where their times tell nothing. */
function checkedWindow({ name, rows }: EventTable, survey: Survey, warn: Warn, stated?: number, resolution = 0) {
  const seen = 2 * Math.max(-survey.tof.least, survey.tof.most)
  // Even a point at the centre spreads its times over more than the resolution.
  const spread = survey.tof.most - survey.tof.least
  if (
    !(spread > Math.max(resolution / 4, TIMES.least)) ||
    (seen > TIMES.most && !(stated && survey.late < rows / 1000))
  ) {
    warn(
      `The "tof" of ${name} runs from ${rounded(survey.tof.least)} to ${rounded(survey.tof.most)}, which cannot be time differences in ps. Time of flight is not used.`,
    )
    return undefined
  }
  if (stated && survey.late <= rows / 1000) return stated
  if (stated)
    warn(
      `The events’ time differences fill a window of ${rounded(seen)} ps, though ${rounded(stated)} ps is stated. The wider one is used.`,
    )
  return seen
}

/** Rows need not be in order of time, so a stretch runs from the first row that is in it to the last. */
function clockOf(table: EventTable, { times, tick }: Survey): (EventSource['clock'] & { origin: number }) | undefined {
  const [origin] = extremes(times.map(({ least }) => least))
  const duration = extremes(times.map(({ most }) => most))[1] - origin + tick
  if (!(duration > 0 && duration < Infinity)) return undefined
  return {
    origin,
    duration,
    stretch(start, end) {
      const rowsIn = (block: number) => {
        const [first, found] = [block * ROWS_IN_A_READ, [] as number[]]
        table.withRows(first, Math.min(ROWS_IN_A_READ, table.rows - first), (values) => {
          for (let row = first, at = table.places.time; at < values.length; row++, at += table.columns)
            if (values[at] - origin >= start && values[at] - origin < end) found.push(row)
        })
        return found
      }
      const blocks = times.flatMap(({ least, most }, block) =>
        most - origin >= start && least - origin < end ? block : [],
      )
      const [first, last] = [
        blocks.find((block) => rowsIn(block).length),
        blocks.findLast((block) => rowsIn(block).length),
      ]
      if (first === undefined || last === undefined) return { firstRow: 0, rows: 0, start, end }
      const [firstRow] = rowsIn(first)
      return { firstRow, rows: rowsIn(last).at(-1)! + 1 - firstRow, start, end }
    },
  }
}

/** A clock that wraps, or one stray time, leaves most of the span without events. */
function checkClock(name: string, { someTimes, tick }: Survey, duration: number, warn: Warn): void {
  const sorted = Float64Array.from(someTimes).sort()
  const gap = extremes(sorted.subarray(1).map((time, at) => time - sorted[at]))[1]
  if (gap > Math.max(duration / 2, 2 * tick))
    warn(
      `The "time" of ${name} spans ${rounded(duration)} s, of which about ${rounded(gap, 3)} s have no events. If its clock wraps round or leaps, frames will be wrong, and so will the values unless "duration" is given.`,
    )
}

/** A table with a row for each coincidence. Opening it reads it once, to check it and to find its clock. */
export async function eventTableOf(files: Files, request: Request): Promise<Sinogram> {
  const { path, columns, header, template } = request
  const { scanner, acquisition } = template
  const warnings = [...template.warnings]
  const warn = (sentence: string) => warnings.push(sentence)
  const places = placesOf(columns, warn)
  const file = files.open(filesMatching(files, path)[0])
  refuseUnreadPet(file)
  if (arrayFormatOf(file) === 'hdf5') refuseGeRawData(file.name, await variablesOf(files, file))
  const table = { ...(await openRowTable(files, path, columns.length, request)), places, scanner }
  const { bins = 1, width, resolution } = template.timing ?? timingOf(header, 1, request.timing)
  const stated = width && bins * width
  const survey = new Survey(table, stated)
  checkEvents(table, survey, template.name, warn)

  const window = places.tof < 0 ? undefined : checkedWindow(table, survey, warn, stated, resolution)
  const timing = window ? (resolution ? binnedWindow(resolution, window) : { bins: 1, width: window }) : undefined
  const clock = clockOf(table, survey)
  if (clock) checkClock(path, survey, clock.duration, warn)
  else if (places.time >= 0) warn(`The "time" of ${path} never changes, so it is not used.`)
  return listModeSinogram(
    { name: path, scanner, acquisition, warnings, timing, raw: { ...modelOf(header)?.gaps } },
    {
      rows: table.rows,
      binned: false,
      hasDelayeds: places.delayed >= 0 && survey.delayeds > 0,
      clock,
      decoder: rowDecoder({ ...table, places: { ...places, time: clock ? places.time : -1 } }, clock?.origin ?? 0),
    },
  )
}
