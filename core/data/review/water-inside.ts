import { InputError } from '../../base/errors'
import { extremes, mean, median, range } from '../../base/numbers'
import type { Circle } from '../../geometry/circle'
import type { LiveSlice } from '../job'
import { findWaterPhantom, valuesWithin } from './water-phantom'

// Where a phantom's wall ends, and whether what it holds is plain water.

/** Millimetres: the thickest wall, the steps of a profile through it, and the half width of an edge. */
const [THICKEST, STEP, EDGE] = [20, 0.25, 1.5]
/** HU. Plastics differ from water by more than an edge's least, and cupping over 3 mm by less. */
const MIN_EDGE = 25
/** HU. A scanner that is out of calibration stays within this, and so must fail the check, not be refused. */
const FAR_FROM_WATER = 60
const BONE = 400
const SMALLEST_RADIUS = 25

/** The median around the phantom, at each step inwards from its outside. */
function profileOf({ width, pixelSize: [dx, dy], values }: LiveSlice, { x, y, radius }: Circle): number[] {
  const turns = range(180).map((spoke) => (Math.PI * spoke) / 90)
  return range(Math.floor((Math.min(THICKEST, radius / 3) + 2 * EDGE) / STEP)).map((step) => {
    const out = radius - step * STEP
    const ring = turns.map(
      (turn) =>
        values[Math.round((y + out * Math.sin(turn)) / dy) * width + Math.round((x + out * Math.cos(turn)) / dx)],
    )
    return median(ring.filter(Number.isFinite))
  })
}

/** The depth of the innermost edge of a profile, in mm. */
function wallOf(profile: readonly number[]): number {
  const reach = EDGE / STEP
  const rise = (at: number) => profile[at + reach] - profile[Math.max(at - reach, 0)]
  let at = profile.length - 1 - reach
  while (at > 0 && Math.abs(rise(at)) < MIN_EDGE) at--
  // The edge is where the profile has come halfway from the wall's value to the water's.
  const water = profile[Math.min(at + 2 * reach, profile.length - 1)]
  const sign = -Math.sign(rise(at))
  const [, contrast] = extremes(profile.slice(Math.max(at - 2 * reach, 0), at + 1).map((hu) => sign * (hu - water)))
  const edge = range(at + reach).findLast((step) => sign * (profile[step] - water) >= contrast / 2)
  return ((edge ?? 0) + 0.5) * STEP
}

/** The means of small regions all over the water, short of its rim, where a bubble may lie. */
function patchesOf(slice: LiveSlice, { x, y, radius }: Circle): number[] {
  const size = Math.max(0.04 * radius, 2 * Math.max(...slice.pixelSize))
  const steps = range(25).map((step) => ((step - 12) * radius) / 15)
  return steps.flatMap((down) =>
    steps
      .filter((right) => Math.hypot(right, down) <= 0.8 * radius)
      .map((right) => mean(valuesWithin(slice, { x: x + right, y: y + down, radius: size }))),
  )
}

/** The water of a round phantom. It refuses a slice that shows anything else. */
export function findWater(slice: LiveSlice): Circle {
  const outside = findWaterPhantom(slice)
  if (outside.radius < SMALLEST_RADIUS) {
    throw new InputError(`The round object is only ${Math.round(2 * outside.radius)} mm across.`)
  }
  const profile = profileOf(slice, outside)
  const water = { ...outside, radius: outside.radius - wallOf(profile) }
  const patches = patchesOf(slice, water)
  const level = median(patches)
  if (!patches.every((hu) => Math.abs(hu - level) <= FAR_FROM_WATER)) {
    throw new InputError('The round object is not uniform inside: it holds inserts, anatomy or strong artefacts.')
  }
  if (Math.abs(level) > FAR_FROM_WATER) {
    throw new InputError(
      `The round object reads ${Math.round(level)} HU, and water reads 0. If it is water, have the scanner serviced.`,
    )
  }
  if (level > 15 && extremes(profile)[1] > BONE) throw new InputError('The round object looks like a head.')
  return water
}
