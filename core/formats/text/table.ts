import { InputError } from '../../base/errors'
import { LIMITS } from '../limits'
import { cellsOf, COUNT, FAILED, isData, isNumber, numberReader, plainSigns, split, UNIT, type Line } from './cells'
import { decodeText } from './decode'

export interface NumberTable {
  /** The header's names, or none. */
  readonly names: string[]
  readonly rows: number[][]
}

/** An angle for each view, beside its count, with a decimal comma. */
const MAX_CELLS = 4 * LIMITS.views

/** One number with either decimal mark, as in a side file; NaN for any other text. */
export function numberInText(text: string, name: string): number {
  const [cell = '', ...more] = text.length > 60 ? [] : cellsOf(plainSigns(text), ';')
  return isNumber(cell) && more.length === 0 ? numberReader([cell], name)(cell) : NaN
}

function readLines(
  bytes: Uint8Array,
  name: string,
  oneColumn: boolean,
): { lines: Line[]; data: Line[]; rows: number[][] } {
  const text = decodeText(bytes, name)
  if (text.split(/[\n\t;,| ]+/, MAX_CELLS + 1).length > MAX_CELLS)
    throw new InputError(`${name} holds more than ${MAX_CELLS} numbers, which is over the limit for a table.`)
  const lines = split(plainSigns(text), oneColumn)
  // Some tables start with their length, or end with another lone number.
  const counts = (line: Line) => isData(line) && (oneColumn || line.cells.length > 1)
  const [first, last] = [lines.findIndex(counts), lines.findLastIndex(counts)]
  if (first < 0) throw new InputError(`${name} holds no ${oneColumn ? 'list' : 'table'} of numbers.`)
  const width = lines[first].cells.length
  const partlyData = (line?: Line) =>
    line?.cells.length === width && line.cells.some((cell) => isNumber(cell) || FAILED.test(cell)) && !isData(line)
  const data = lines.slice(
    partlyData(lines[first - 1]) ? first - 1 : first,
    partlyData(lines[last + 1]) ? last + 2 : last + 1,
  )
  const toNumber = numberReader(
    data.flatMap(({ cells }) => cells.filter(isNumber)),
    name,
  )
  const rows = data.map(({ number, cells }) => {
    const row = cells.map((cell) => (isNumber(cell) ? toNumber(cell) : NaN))
    const wrong = row.findIndex((value) => !Number.isFinite(value))
    if (wrong >= 0)
      throw new InputError(`Line ${number} of ${name} has "${cells[wrong].slice(0, 40)}" where a number belongs.`)
    if (!oneColumn && row.length !== width)
      throw new InputError(`Line ${number} of ${name} has ${row.length} numbers, and the first row has ${width}.`)
    return row
  })
  return { lines: lines.slice(0, first), data, rows }
}

/** Two or more columns, with any common separator and decimal mark. Titles, comments and empty lines are passed over. */
export function readNumberTable(bytes: Uint8Array, name: string): NumberTable {
  const { lines, rows } = readLines(bytes, name, false)
  const header = lines.findLast(({ cells }) => cells.length === rows[0].length && !UNIT.test(cells[0]))
  return { names: header?.cells ?? [], rows }
}

/** Something against energy or angle, sorted by that. It is the first column, unless the header says otherwise. */
export function readPairs(bytes: Uint8Array, name: string): [number, number][] {
  const { names, rows } = readNumberTable(bytes, name)
  const [first, second] = names.map((heading) => /^(kev|energ|(fan.?)?angle|deg)/i.test(heading))
  if (rows[0].length !== 2) {
    throw new InputError(
      `${name} has ${rows[0].length} columns, and needs two. If it has decimal commas, separate the columns by semicolons.`,
    )
  }
  return rows.map(([x, y]): [number, number] => (second && !first ? [y, x] : [x, y])).sort((a, b) => a[0] - b[0])
}

/** Angles: one to a line, all in a row, in the column that is named so, or beside a running count. */
export function readNumberList(bytes: Uint8Array, name: string): number[] {
  const { lines, data, rows } = readLines(bytes, name, true)
  const names = lines.findLast(({ cells }) => !UNIT.test(cells[0]))?.cells ?? []
  const named = names.flatMap((heading, column) => (/angle|theta|winkel|deg|°/i.test(heading) ? [column] : []))
  if (named.length === 1 && names.length > 1 && rows.length > 1 && rows.every((row) => row.length === names.length))
    return rows.map((row) => row[named[0]])
  const countsUp = (values: number[]) =>
    values.length > 2 && values[0] <= 1 && values.every((value, at) => value === values[0] + at)
  const halves = data.map(({ cells }) => (cells.length === 1 ? cells[0].split(',') : []))
  if (
    halves.every((half) => half.length === 2) &&
    countsUp(halves.map(([whole]) => Number(whole))) &&
    halves.some(([, rest]) => rest !== halves[0][1])
  ) {
    throw new InputError(
      `In ${name}, "${data[1].cells[0]}" may be one number or two. Write one number to a line, with a decimal point.`,
    )
  }
  if (new RegExp(`^${COUNT}$`, 'i').test(names[0] ?? '') && countsUp(rows.flat()))
    throw new InputError(`${name} only counts the views ("${names[0]}"), and gives no angles.`)
  if (rows.length === 1 || rows.every((row) => row.length === 1)) return rows.flat()
  if (rows.every((row) => row.length === 2) && countsUp(rows.map(([count]) => count)))
    return rows.map(([, value]) => value)
  const short = data.find(({ cells }) => cells.length < names.length)
  if (named.length === 1 && short)
    throw new InputError(`Line ${short.number} of ${name} lacks a value: the header names ${names.length} columns.`)
  throw new InputError(`${name} has several columns. Write one number to a line, or head one column "angle".`)
}
