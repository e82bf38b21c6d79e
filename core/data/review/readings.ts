import Papa from 'papaparse'
import { rounded } from '../../base/numbers'
import type { LengthUnit } from '../result/marks'
import { centreOf, sizesOf, type Measurement } from './measurement'
import type { Statistics } from './statistics'
import type { Uptake } from './uptake'

/** What one image reads under a measurement. */
export interface Reading {
  readonly image: string
  readonly unit: string
  /** Absent where the measurement lies outside the image. */
  readonly statistics?: Statistics
  /** From end to end of a line; NaN outside the image. */
  readonly profile?: readonly number[]
  readonly cupping?: number
  /** For a sphere in PET. */
  readonly uptake?: Uptake
}

type Cell = string | number | undefined

/** The mark tells Excel that it is UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvOf(rows: readonly (readonly Cell[])[]): string {
  const shown = (cell: Cell) => (typeof cell !== 'number' ? cell : Number.isFinite(cell) ? rounded(cell, 7) : undefined)
  const cells = rows.map((row) => row.map(shown))
  return `\ufeff${Papa.unparse(cells, { escapeFormulae: /^(\s*[=+\-@]|[\t\r])/ })}\r\n`
}

const SIZES = { Length: 'mm', Angle: 'degrees', Diameter: 'mm', Area: 'mm²', Volume: 'mm³' }

/** One row for each measurement and each image that it reads. `about` gives the first columns of every row, and `more` the last. */
export function measurementsCsv(
  about: Readonly<Record<string, string>>,
  measured: readonly { measurement: Measurement; readings: readonly Reading[] }[],
  length: LengthUnit = 'mm',
  more: Readonly<Record<string, string>> = {},
): string {
  const hasLesions = measured.some(({ readings }) => readings.some(({ uptake }) => uptake))
  const header = [
    ...[...Object.keys(about), 'Number', 'Name', 'Kind', ...['x', 'y', 'z'].map((axis) => `${axis} (${length})`)],
    ...Object.entries(SIZES).map(([label, unit]) => `${label} (${unit.replace('mm', length)})`),
    ...['Image', 'Unit', 'Count', 'Mean', 'SD', 'Min', 'Max', 'Cupping (%)', ...Object.keys(more)],
    ...(hasLesions ? ['Threshold (%)', 'Peak', 'Lesion mean', 'Lesion volume (ml)', 'Lesion total'] : []),
  ]
  const rows = measured.flatMap(({ measurement, readings }) => {
    const { number, name, kind } = measurement
    const sizes = Object.keys(SIZES).map((label) => sizesOf(measurement).find((size) => size.label === label)?.value)
    const shape = [...Object.values(about), number, name, kind, ...centreOf(measurement), ...sizes]
    const lines: readonly Partial<Reading>[] = readings.length > 0 ? readings : [{}]
    return lines.map(({ image, unit, statistics: figures, cupping, uptake }) => [
      ...[...shape, image, unit],
      ...[figures?.count, figures?.mean, figures?.deviation, figures?.least, figures?.most, cupping],
      ...Object.values(more),
      ...(hasLesions
        ? [uptake && measurement.threshold, uptake?.peak, uptake?.mean, uptake?.millilitres, uptake?.total]
        : []),
    ])
  })
  return csvOf([header, ...rows])
}
