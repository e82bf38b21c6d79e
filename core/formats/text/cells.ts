import Papa from 'papaparse'
import { InputError } from '../../base/errors'

export interface Line {
  readonly number: number
  readonly cells: string[]
}

const NUMBER = /^[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?$/i
/** A cell in a line of units under the header. */
export const UNIT = /^[[(]|^-$|^\S+\/\S+$/
/** What programs write for a number that they don't have. */
export const FAILED = /^(#.*|[-+]?(nan|inf(inity)?)|n\/?a)$/i
/** The heading of a running count. */
export const COUNT = '(view|index|frame|image|projection|no|nr)\\.?'
export const isNumber = (cell: string) => NUMBER.test(cell)
/** Longer text is no number, and is not searched for one. */
const LONGEST_CELL = 200
export const isData = ({ cells }: Line) => cells.every(isNumber)
export const plainSigns = (text: string) => text.normalize('NFKC').replaceAll(/[−–]/g, '-')

export function cellsOf(line: string, separator: string): string[] {
  const parts =
    separator === ' '
      ? (line.match(/"[^"]*"(?=,?(\s|$))|[^\s,]\S*?(?=,?(\s|$))|,\S+/g) ?? [])
      : (Papa.parse<string[]>(line, { delimiter: separator }).data[0] ?? [])
  const cells = parts.map((part) => {
    // Quotes about a comma part two cells. Without them, "20","5" would read as one number with a decimal comma.
    const cell = (/"\s*,\s*"/.test(part) ? part : part.replaceAll('"', '')).trim()
    if (cell.length > LONGEST_CELL) return `${cell.slice(0, LONGEST_CELL)}…`
    const bare = cell
      .replace(/^[='](?=[-+\d])|\s*°$/g, '')
      .replace(/(?<=^[-+]?\d{1,3}([ '’]\d{3})*)[ '’](?=\d{3}(\D|$))/g, '')
    const signed = bare.replace(/^\((.*)\)$|^(.*)-$/, '-$1$2')
    return isNumber(signed) ? signed : cell
  })
  while (cells.at(-1) === '') cells.pop()
  return cells
}

/** A first column of labels, or a last one of remarks, is dropped. */
function linesOf(text: string, separator: string, oneColumn: boolean): Line[] {
  const lines = text
    .split('\n')
    .map((line, index) => ({
      number: index + 1,
      cells: cellsOf(line.replace(/(^\s*(%|\/\/)|#(?![A-Z/0]+[!?]|N\/A)).*/, ''), separator),
    }))
    .filter(({ cells }) => cells.length > 0)
  const trimmed = (from: number, to?: number) =>
    lines.map((line) => ({ ...line, cells: line.cells.slice(from, to) })).filter(({ cells }) => cells.length > 0)
  const width = Math.max(...lines.slice(-50).map(({ cells }) => cells.length))
  const least = oneColumn && separator !== ' ' ? 1 : 2
  const hasRemarks = width > least && lines.every(({ cells }) => !isNumber(cells[width - 1] ?? ''))
  const kept = hasRemarks ? trimmed(0, width - 1) : lines
  return kept.some(isData) ? kept : trimmed(1, hasRemarks ? width - 1 : undefined)
}

/** The separator under which most lines are rows of numbers; the earlier one where two do as well. */
export function split(text: string, oneColumn: boolean): Line[] {
  const sample = text.slice(0, 20_000)
  const score = (separator: string) =>
    linesOf(sample, separator, oneColumn).filter((line) => isData(line) && (oneColumn || line.cells.length > 1)).length
  const separators = [';', '\t', '|', ' ', ',']
  const scores = separators.map(score)
  // A lone list with commas reads as one malformed number under any other separator.
  const commas = [/\d,[-+\d.]+,|\.\d+,\s*[-+.\d]|\d,[-+]?\d*\.\d/, new RegExp(`^${COUNT},`, 'im')]
  const listed = oneColumn && commas.some((sign) => sign.test(sample)) && !/[;\t]/.test(sample)
  return linesOf(text, listed ? ',' : separators[scores.indexOf(Math.max(...scores))], oneColumn)
}

/** One decimal mark holds for a whole file. The other may only group thousands. */
export function numberReader(cells: string[], name: string): (cell: string) => number {
  const grouped = (mark: string) => new RegExp(`^[-+]?[1-9]\\d{0,2}(\\${mark}\\d{3})+(?![\\d\\${mark}e])`, 'i')
  const [points, commas] = ['.', ','].map((mark) => cells.filter((cell) => cell.includes(mark)))
  const onlyGroups = (holders: string[], mark: string) => holders.every((cell) => grouped(mark).test(cell))
  if (commas.length === 0 && !points.some((cell) => /\..*\./.test(cell))) return Number
  const commaIsDecimal = points.length === 0 ? !commas.some((cell) => /,.*,/.test(cell)) : onlyGroups(points, '.')
  if (points.length > 0 && commas.length > 0 && commaIsDecimal === onlyGroups(commas, ',')) {
    throw new InputError(
      `${name} has numbers such as ${points[0]} and ${commas[0]}. Use one decimal mark, and no thousands separator.`,
    )
  }
  return (cell) => Number(commaIsDecimal ? cell.replaceAll('.', '').replace(',', '.') : cell.replaceAll(',', ''))
}
