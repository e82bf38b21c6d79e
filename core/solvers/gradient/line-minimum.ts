import type { CostLine } from '../../costs/smooth'
import { DeviceScalar } from '../../device/array'
import type { Device } from '../../device/device'
import { abs, min, ratioOrZero, select, type Value } from '../../device/formula/value'

/** A line search ends once the slope has fallen to this share. */
const FLAT = 0.02
/** Stands for a bracket that has no far end yet. */
const OPEN = 1e37

/** The length to try, whether it is final, the first slope, the last length with its slope, and the bracket. */
const STATE = 7
const IS_FINAL = 1

function firstState({ found: [slope, curvature] }: { found: Value[] }) {
  return [ratioOrZero(slope.negated(), curvature), 0, slope, 0, slope, 0, OPEN]
}

function nextState({ state, found: [slope] }: Record<'state' | 'found', Value[]>) {
  const [length, wasFinal, firstSlope, lastLength, lastSlope, lastLow, lastHigh] = state
  const isFinal = select(wasFinal, 1, abs(slope).atMost(firstSlope.times(-FLAT)))
  const rise = slope.minus(lastSlope)
  const secant = length.minus(length.minus(lastLength).times(slope.over(select(abs(rise).above(0), rise, 1))))
  const [low, high] = [select(slope.below(0), length, lastLow), select(slope.below(0), lastHigh, length)]
  const farthest = min(high, length.times(8))
  const isInside = secant.above(low).times(secant.below(farthest)).times(abs(rise).above(0))
  const next = select(isInside, secant, low.plus(farthest).over(2))
  return [select(isFinal, length, next), isFinal, firstSlope, length, slope, low, high]
}

/**
 * Minimises f(α) = Ψ(x + α d) (§11.6). The first step, α = -f′(0) / f″(0), goes to the foot of the cost's own parabola.
 * Later ones are secants of f′, kept within a bracket. It all stays on the device, and a card takes every step, idly
 * once α is final, so that the host never waits.
 */
export async function lineMinimum(device: Device, line: CostLine, steps: number): Promise<DeviceScalar> {
  using first = device.sums(2)
  line.addSlope(first, 0)
  let length = new DeviceScalar(device.scalars(STATE, firstState, { found: first }))
  for (let step = 1; step < steps; step++) {
    using last = length
    using found = device.sums(2)
    line.addSlope(found, last)
    length = new DeviceScalar(device.scalars(STATE, nextState, { state: last.sums, found }))
    if (!device.stallsOnReads && (await length.sums.total(IS_FINAL))) break
  }
  return length
}
