import { clamp } from '../../../core/base/numbers'
import type { Frame } from '../../../core/data/review/frame'
import { norm } from '../../../core/geometry/vector'
import { spot, sizeOfText, stroke, through, write, type Pen } from '../marks'
import type { Drag } from '../use-gestures'
import type { Point, Sheet } from '../viewport'
import type { View } from '../views-store'
import { REACH } from './crosshairs'

/** Lays each bitmap where its frame lies in the patient. A second one shows to the right of the wipe. */
export function drawBitmaps(pen: Pen, sheet: Sheet, frame: Frame, bitmaps: readonly ImageBitmap[], wipe: number): void {
  const [x, y] = sheet.toScreen(frame.origin)
  const [wide, tall] = [frame.column, frame.row].map((step) => norm(step) * sheet.scale)
  const [width, height] = sheet.size
  bitmaps.forEach((bitmap, place) => {
    if (place > 0) {
      pen.rect(wipe * width, 0, width, height)
      pen.clip()
      pen.clearRect(0, 0, width, height)
    }
    pen.drawImage(bitmap, x - wide / 2, y - tall / 2, wide * frame.width, tall * frame.height)
  })
}

export function drawWipe(pen: Pen, { size: [width, height] }: Sheet, wipe: number): void {
  const [x, y] = [wipe * width, 0.8 * height]
  // prettier-ignore
  stroke(pen, '#fff', () => through(pen, [[x, 22], [x, height - 22]]), 1.5)
  spot(pen, '#fff', [x, y], 5)
  write(pen, '#fff', ['Before'], [x - 12 - sizeOfText(pen, ['Before'])[0], y - 6])
  write(pen, '#fff', ['After'], [x + 12, y - 6])
}

export const wipeHandle = (view: View, { size: [width] }: Sheet, [x]: Point): Drag | undefined =>
  Math.abs(x - view.wipe * width) < REACH
    ? { move: ([now]) => (view.wipe = clamp(now / width, 0.01, 0.99)) }
    : undefined
