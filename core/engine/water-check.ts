import { InputError } from '../base/errors'
import { mean, spread } from '../base/numbers'
import type { LiveSlice } from '../data/job'
import { findWater } from '../data/review/water-inside'
import { valuesWithin, waterFigures, waterRegions, type WaterFigures } from '../data/review/water-phantom'
import type { Circle } from '../geometry/circle'

export interface WaterReading extends WaterFigures {
  /** Counted along the stack from 0. */
  readonly index: number
  readonly slice: LiveSlice
  readonly water: Circle
  /** The means at 12, 3, 6 and 9 o'clock. */
  readonly outerHu: readonly number[]
  readonly warnings: readonly string[]
}

const SLICES_TRIED = 15

/** The edge of a reconstructed field is round too, and would be taken for the phantom's. */
const fillsField = ({ width, pixelSize: [dx] }: LiveSlice, { radius }: Circle) => 2 * radius > 0.98 * width * dx

/**
 * Measures the middle one of the slices that show plain water, since a phantom has ends and may have sections with
 * inserts. If none does, it says what is wrong with the middle of the series.
 */
export async function measureWater(count: number, read: (index: number) => Promise<LiveSlice>): Promise<WaterReading> {
  const found = []
  const refusals: string[] = []
  for (const index of spread(count, SLICES_TRIED)) {
    const slice = await read(index)
    try {
      found.push({ index, slice, water: findWater(slice) })
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      refusals.push(error.message)
    }
  }
  if (found.length === 0) throw new InputError(refusals[refusals.length >> 1])
  const { index, slice, water } = found[found.length >> 1]
  return {
    ...{ index, slice, water, ...waterFigures(slice, water) },
    outerHu: waterRegions(water).outer.map((region) => mean(valuesWithin(slice, region))),
    warnings: fillsField(slice, water)
      ? ['The water fills the image, so its edge may lie further out. Use a larger field of view.']
      : [],
  }
}
