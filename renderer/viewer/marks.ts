import { clamp, rounded } from '../../core/base/numbers'
import type { LengthUnit } from '../../core/data/result/marks'
import type { Point, Sheet } from './viewport'

// Lines and words over a picture. Each has a dark rim, so that it shows on white bone too.

export type Pen = CanvasRenderingContext2D

/** As the text in a view's corners. */
export const INK = '#9fd0f0'

const LINE_HEIGHT = 14

/** In a view lower than this, in CSS pixels, there is room for few words. */
export const LOW_VIEW = 240

export function stroke(pen: Pen, colour: string, trace: () => void, width = 1): void {
  pen.beginPath()
  trace()
  Object.assign(pen, { strokeStyle: '#0006', lineWidth: width + 2 }).stroke()
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke()
}

export const through = (pen: Pen, points: readonly Point[]): void =>
  points.forEach((point, place) => (place === 0 ? pen.moveTo(...point) : pen.lineTo(...point)))

export function spot(pen: Pen, colour: string, [x, y]: Point, radius: number): void {
  stroke(pen, colour, () => pen.arc(x, y, radius, 0, 2 * Math.PI))
  Object.assign(pen, { fillStyle: colour }).fill()
}

const chooseFont = (pen: Pen) => (pen.font = `11.5px ${getComputedStyle(pen.canvas).fontFamily}`)

export function sizeOfText(pen: Pen, lines: readonly string[]): Point {
  chooseFont(pen)
  return [Math.max(...lines.map((line) => pen.measureText(line).width)), lines.length * LINE_HEIGHT]
}

/** From its top left corner. */
export function write(pen: Pen, colour: string, lines: readonly string[], [x, y]: Point): void {
  chooseFont(pen)
  Object.assign(pen, { textBaseline: 'top', lineJoin: 'round', lineWidth: 3, strokeStyle: '#000c', fillStyle: colour })
  lines.forEach((line, place) => {
    pen.strokeText(line, x, y + place * LINE_HEIGHT)
    pen.fillText(line, x, y + place * LINE_HEIGHT)
  })
}

/** The longest round length that is no longer than `mm`. */
function roundLength(mm: number, unit: LengthUnit) {
  const power = 10 ** Math.floor(Math.log10(mm))
  const length = power * ([5, 2].find((step) => step * power <= mm) ?? 1)
  return {
    mm: length,
    label: length < 1 && unit === 'mm' ? `${rounded(1000 * length)} µm` : `${rounded(length)} ${unit}`,
  }
}

/** Upright at the right edge, below its letter. */
export function drawScaleBar(pen: Pen, { size: [width, height], scale }: Sheet, unit: LengthUnit): void {
  const [x, bottom] = [Math.round(width) - 9.5, Math.round(height) - (height < LOW_VIEW ? 44.5 : 62.5)]
  const { mm, label } = roundLength(clamp(bottom - height / 2 - 12, 8, Math.min(height / 5, 140)) / scale, unit)
  const top = bottom - mm * scale
  // prettier-ignore
  stroke(pen, INK, () => through(pen, [[x - 5, top], [x, top], [x, bottom], [x - 5, bottom]]))
  write(pen, INK, [label], [x - 9 - sizeOfText(pen, [label])[0], bottom - 10])
}
