import { InputError } from '../../base/errors'
import { mean, median, range, standardDeviation } from '../../base/numbers'
import { fitCircle, type Circle } from '../../geometry/circle'
import type { LiveSlice } from '../job'

// A round water phantom in an axial slice in HU. Places are in mm from the middle of the first pixel.

export interface WaterFigures {
  /** The mean of a central region of 10% of the water's diameter. */
  readonly waterHu: number
  /** The standard deviation in one of 40%. */
  readonly noiseHu: number
  /** The largest difference between the centre and four regions as small, whose rims are 10 mm inside the water. */
  readonly uniformityHu: number
}

const SPOKES = 90
const EDGE_HU = -500

/** The phantom's outside. Spokes from its middle end at the air, and those that run on into a holder are outvoted. */
export function findWaterPhantom({ width, height, pixelSize: [dx, dy], values }: LiveSlice): Circle {
  const solid = range(values.length).filter((at) => values[at] > EDGE_HU)
  if (solid.length < 100) throw new InputError('The image shows no water phantom.')
  const [x, y] = [median(solid.map((at) => at % width)) * dx, median(solid.map((at) => Math.floor(at / width))) * dy]
  function isSolid([px, py]: number[]): boolean {
    const [column, row] = [Math.round(px / dx), Math.round(py / dy)]
    return column >= 0 && column < width && row >= 0 && row < height && values[row * width + column] > EDGE_HU
  }
  const edges = range(SPOKES).map((spoke) => {
    const turn = (2 * Math.PI * spoke) / SPOKES
    const at = (mm: number) => [x + mm * Math.cos(turn), y + mm * Math.sin(turn)]
    let mm = 0
    // A lone dark pixel is noise.
    while (isSolid(at(mm)) || isSolid(at(mm + 2 * dx))) mm += dx / 4
    return at(mm)
  })
  const { stray, ...circle } = fitCircle(edges, ([px, py], { x, y, radius }) => Math.hypot(px - x, py - y) - radius, {
    ...{ x, y },
    radius: Math.sqrt((solid.length * dx * dy) / Math.PI),
  })
  if (!(circle.radius > 5 * dx && stray < 0.5 * dx + 0.01 * circle.radius)) {
    throw new InputError('The image shows no round water phantom.')
  }
  return circle
}

/** `water` is the phantom less its wall. In a small one, the outer regions keep a fifth of the radius from its edge. */
export function waterRegions({ x, y, radius }: Circle) {
  const out = 0.9 * radius - Math.min(10, radius / 5)
  const small = (right: number, down: number): Circle => ({ x: x + right, y: y + down, radius: 0.1 * radius })
  return {
    centre: small(0, 0),
    /** At 12, 3, 6 and 9 o'clock. */
    outer: [small(0, -out), small(out, 0), small(0, out), small(-out, 0)],
    noise: { x, y, radius: 0.4 * radius },
  }
}

/** The pixels whose middles lie in a circle. */
export function valuesWithin({ width, height, pixelSize: [dx, dy], values }: LiveSlice, { x, y, radius }: Circle) {
  const span = (middle: number, step: number, count: number) =>
    range(count).filter((at) => Math.abs(at * step - middle) <= radius)
  const columns = span(x, dx, width)
  return span(y, dy, height).flatMap((row) =>
    columns
      .filter((column) => (column * dx - x) ** 2 + (row * dy - y) ** 2 <= radius ** 2)
      .map((column) => values[row * width + column]),
  )
}

export function waterFigures(slice: LiveSlice, water: Circle): WaterFigures {
  const { centre, outer, noise } = waterRegions(water)
  const [waterHu, ...around] = [centre, ...outer].map((region) => mean(valuesWithin(slice, region)))
  return {
    waterHu,
    noiseHu: standardDeviation(valuesWithin(slice, noise)),
    uniformityHu: Math.max(...around.map((hu) => Math.abs(hu - waterHu))),
  }
}
