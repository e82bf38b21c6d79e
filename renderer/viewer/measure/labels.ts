import { clamp, sum } from '../../../core/base/numbers'
import type { Point } from '../viewport'

export interface Box {
  readonly left: number
  readonly top: number
  readonly right: number
  readonly bottom: number
}

const GAP = 8

/** What the text in a view's corners takes, in CSS pixels. */
const CORNER = { wide: 190, top: 84, bottom: 66 }

const overlap = (a: Box, b: Box) =>
  Math.max(Math.min(a.right, b.right) - Math.max(a.left, b.left), 0) *
  Math.max(Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top), 0)

/** The corners' text, and the letters at the sides. */
export const furnitureOf = ([wide, tall]: Point): Box[] => [
  ...[0, wide - CORNER.wide].flatMap((left) => [
    { left, right: left + CORNER.wide, top: 0, bottom: CORNER.top },
    { left, right: left + CORNER.wide, top: tall - CORNER.bottom, bottom: tall },
  ]),
  ...[0, wide - 26].map((left) => ({ left, right: left + 26, top: tall / 2 - 10, bottom: tall / 2 + 10 })),
]

/**
 * A place for a label that is clear of all that is `taken`, as near to its shape as can be. With an `image`, the margin
 * beside that is preferred, where the label hides no anatomy.
 */
export function placeLabel(shape: Box, [wide, tall]: Point, view: Point, taken: readonly Box[], image?: Box): Box {
  const beside = ({ left, right }: Box) => [right + GAP, left - GAP - wide]
  const middle = (shape.top + shape.bottom - tall) / 2
  const lefts = [...beside(shape), ...(image ? beside(image) : []), (shape.left + shape.right - wide) / 2]
  const tops = [middle, ...[shape, ...taken].flatMap(({ top, bottom }) => [bottom + 3, top - 3 - tall])]
  let best = { cost: Infinity, box: shape }
  for (const left of lefts.map((x) => clamp(x, 4, Math.max(view[0] - wide - 4, 4)))) {
    for (const top of tops.map((y) => clamp(y, 4, Math.max(view[1] - tall - 4, 4)))) {
      const box = { left, top, right: left + wide, bottom: top + tall }
      const away = Math.hypot(Math.max(left - shape.right, shape.left - box.right, 0), top - middle)
      const near = away + (image ? (view[0] * overlap(box, image)) / (wide * tall) : 0)
      if (near >= best.cost) continue
      const cost = near + 100 * sum([shape, ...taken].map((other) => overlap(box, other)))
      if (cost < best.cost) best = { cost, box }
    }
  }
  return best.box
}
