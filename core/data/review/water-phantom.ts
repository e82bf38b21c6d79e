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
export function waterFigures({ width, pixelSize: [dx, dy], values }: LiveSlice, water: Circle): WaterFigures {
  const within = (x: number, y: number, radius: number) =>
    values.filter((_, at) => ((at % width) * dx - x) ** 2 + (Math.floor(at / width) * dy - y) ** 2 <= radius ** 2)
  const { x, y, radius } = water
  const out = 0.9 * radius - Math.min(10, radius / 5)
  const places = [
    [x, y],
    [x + out, y],
    [x - out, y],
    [x, y + out],
    [x, y - out],
  ]
  const [waterHu, ...outer] = places.map(([px, py]) => mean(within(px, py, 0.1 * radius)))
  return {
    waterHu,
    noiseHu: standardDeviation(within(x, y, 0.4 * radius)),
    uniformityHu: Math.max(...outer.map((hu) => Math.abs(hu - waterHu))),
  }
}
