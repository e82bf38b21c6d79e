import Papa from 'papaparse'
import { InputError } from '../../errors'
import type { BasisTable } from './energy-image'

/** A column that says which image a row is for. */
const LABEL = /^(|#|no\.?|bin|image|file|channel|window|energy|kev|kvp?)$/i

/** A cell in a line of units under the header. */
const UNIT = /^(|[-–—]|hu|[([].*[)\]]|.*\/.*)$/i

const numberIn = (cell = ''): number => (cell === '' ? NaN : Number(cell.replace(',', '.').replace('−', '-')))

/** The lines of a table with the cells of each. Commas part cells only where nothing else does. */
function linesOf(text: string): { line: number; cells: string[] }[] {
  const lines = text.normalize('NFKC').split(/\r\n?|\n/)
  const numeric = lines.filter((line) => /\d.*\d/.test(line) && !/\p{L}{4}/u.test(line))
  const sample = numeric.length > 0 ? numeric : lines.filter((line) => line.trim() !== '')
  const delimiter = [';', '\t', '|', ','].find(
    (mark) => sample.filter((line) => line.includes(mark)).length > sample.length / 2,
  )
  const split = (line: string) =>
    delimiter ? (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []) : line.trim().split(/\s+/)
  return lines
    .map((line, index) => ({ line: index + 1, cells: split(line.replace(/^\s*#\s*/, '')).map((cell) => cell.trim()) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ''))
}

/** A header of material names, then a row of numbers for each image. Titles above and notes below are passed over. */
export function parseBasisTable(text: string, file: string): BasisTable {
  const lines = linesOf(text)
  const isRow = ({ cells }: (typeof lines)[number]) =>
    cells.filter((cell) => Number.isFinite(numberIn(cell))).length >= 2
  const [first, last] = [lines.findIndex(isRow), lines.findLastIndex(isRow)]
  const names = lines
    .slice(0, Math.max(first, 0))
    .findLast(({ cells }) => !cells.every((cell) => UNIT.test(cell)))?.cells
  if (!names) {
    throw new InputError(
      `${file} is not a basis table. It needs a line of two or more material names, then a line of numbers for each image.`,
    )
  }
  const header = names.map((name) => name.replace(/\s+[([].*[)\]]$/, ''))
  const rows = lines.slice(first, last + 1).filter(({ cells }) => cells.join() !== names.join())
  const holdsRemarks = (column: number) =>
    rows.some(({ cells }) => cells[column]) && rows.every(({ cells }) => !/^[-+.\d]/.test(cells[column] ?? ''))
  const columns = header
    .map((name, column) => ({ name, column }))
    .filter(({ name, column }) => !LABEL.test(name) && !holdsRemarks(column))
  const readings = rows.map(({ line, cells }) => {
    if (cells.slice(header.length).some((cell) => cell !== '')) {
      throw new InputError(`Line ${line} of ${file} has more values than the header has names.`)
    }
    return columns.map(({ name, column }) => {
      const reading = numberIn(cells[column])
      if (Number.isFinite(reading)) return reading
      throw new InputError(`Line ${line} of ${file} needs a number for ${name}, not "${cells[column] ?? ''}".`)
    })
  })
  return { materials: columns.map(({ name }) => name), readings }
}
