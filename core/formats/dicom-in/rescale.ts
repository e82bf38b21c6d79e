import { clamp } from '../../base/numbers'
import type { Attributes } from '../../data/result/origin'
import { meaningOf } from './meaning'
import type { StoredPixels } from './stored-pixels'
import { numberOf } from './values'

/** The stored values that are padding. Files mix up US and SS here, so only the 16 bits count. */
function paddingOf(header: Attributes, signed: boolean): [number, number] | undefined {
  const value = numberOf(header.PixelPaddingValue)
  if (value === undefined) return undefined
  const [a, b] = [value, numberOf(header.PixelPaddingRangeLimit) ?? value].map((end) =>
    signed ? (end << 16) >> 16 : end & 0xffff,
  )
  return [Math.min(a, b), Math.max(a, b)]
}

/** Writes a frame's values in their unit. Padding, and floats that are not finite, become `air`. */
export function rescale(
  { cells, bits, lowBit, table }: StoredPixels,
  header: Attributes,
  air: number,
  into: Float32Array,
) {
  const { slope, intercept } = meaningOf(header)
  if (cells instanceof Float32Array || cells instanceof Float64Array) {
    for (let i = 0; i < cells.length; i++) into[i] = Number.isFinite(cells[i]) ? cells[i] * slope + intercept : air
    return
  }
  const signed = numberOf(header.PixelRepresentation) === 1
  // Shifting up drops overlay bits above the value; shifting down extends its sign.
  const up = 32 - bits - lowBit
  const down = 32 - bits
  const count = cells.length
  if (table) {
    const { first, values } = table
    for (let i = 0; i < count; i++) {
      const value = signed ? (cells[i] << up) >> down : (cells[i] << up) >>> down
      into[i] = values[clamp(value - first, 0, values.length - 1)] * slope
    }
  } else if (signed) for (let i = 0; i < count; i++) into[i] = ((cells[i] << up) >> down) * slope + intercept
  else for (let i = 0; i < count; i++) into[i] = ((cells[i] << up) >>> down) * slope + intercept

  const padding = paddingOf(header, signed)
  if (!padding) return
  const [low, high] = padding
  // A padding value may lie outside the stored bits, and is then matched against the whole cell.
  const outside = signed ? low < -(2 ** (bits - 1)) || high >= 2 ** (bits - 1) : high >= 2 ** bits
  const [left, right] = outside && bits < 16 ? [16, 16] : [up, down]
  for (let i = 0; i < count; i++) {
    const value = signed ? (cells[i] << left) >> right : (cells[i] << left) >>> right
    if (value >= low && value <= high) into[i] = air
  }
}
