import { coverageOf, withinTurn } from '../geometry/coverage'
import { fanAngle, type Geometry } from '../geometry/geometry'
import { clamp, degrees, mean, range, spread } from '../numbers'
import type { Channel } from '../scan/scan'

// Every line through the object that is measured twice, from opposite sides, must read the same. The axis is the
// column about which they do.

export interface AxisEstimate {
  readonly column: number
  /** The opposite rays' mean square difference there, as a share of their variance. */
  readonly mismatch: number
}

const MOST_VIEWS = 720
const SMOOTHING = [1, 6, 15, 20, 15, 6, 1].map((weight) => weight / 64)

/** The mean of the central rows. Smoothed, or interpolation would lower the noise and favour half columns. */
function profileOf(view: Float32Array, { columns, rows, centre }: Geometry): Float32Array {
  const near = range(rows).filter((row) => Math.abs(row - clamp(centre[1], 0, rows - 1)) <= 1.5)
  const raw = range(columns).map((column) => mean(near.map((row) => view[row * columns + column])))
  return Float32Array.from(raw, (_, column) =>
    SMOOTHING.reduce((sum, weight, k) => sum + weight * raw[clamp(column + k - 3, 0, columns - 1)], 0),
  )
}

/** The sinogram at any angle from the arc's start, and any column. It reaches a little past the ends of the arc. */
async function sinogramOf(channel: Channel, geometry: Geometry) {
  const { arc, start } = coverageOf(channel.angles)
  const along = channel.angles.map((angle) => withinTurn(angle - start))
  const sorted = range(along.length).sort((a, b) => along[a] - along[b])
  const distinct = sorted.filter((view, i) => i === 0 || along[view] - along[sorted[i - 1]] > 1e-3)
  const count = Math.min(distinct.length, MOST_VIEWS)
  const views = range(count).map((i) => distinct[Math.round((i * (distinct.length - 1)) / Math.max(count - 1, 1))])
  const angles = views.map((view) => along[view])
  const profiles: Float32Array[] = []
  for (const view of views) profiles.push(profileOf(await channel.lineIntegrals(view), geometry))
  const step = arc / count
  if (arc === 360) {
    angles.push(angles[0] + 360)
    profiles.push(profiles[0])
  }

  function at(angle: number, column: number): number {
    const turned = angles[0] - (arc === 360 ? 0 : step) + withinTurn(angle - angles[0] + (arc === 360 ? 0 : step))
    if (turned > angles.at(-1)! + step) return NaN
    let [low, high] = [0, angles.length - 1]
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (angles[middle] <= turned) low = middle
      else high = middle
    }
    const left = Math.min(Math.floor(column), geometry.columns - 2)
    const read = (profile: Float32Array) => profile[left] + (column - left) * (profile[left + 1] - profile[left])
    return (
      read(profiles[low]) +
      ((turned - angles[low]) / (angles[high] - angles[low])) * (read(profiles[high]) - read(profiles[low]))
    )
  }
  return { arc, at }
}

/** Nothing where the scan has no opposite rays. `geometry.centre[0]` is ignored. */
export async function estimateAxis(channel: Channel, geometry: Geometry): Promise<AxisEstimate | undefined> {
  const { columns } = geometry
  const { arc } = coverageOf(channel.angles)
  if (
    geometry.type === 'tomosynthesis' ||
    geometry.feedPerView !== 0 ||
    arc < 178 ||
    columns < 16 ||
    channel.angles.length < 8
  )
    return undefined
  const sinogram = await sinogramOf(channel, geometry)

  function compare(column: number, turns: number, rays: number): { difference: number; variance: number } {
    const centred = { ...geometry, centre: [column, 0] as const }
    const reach = Math.min(column, columns - 1 - column)
    let [count, difference, sum, squares] = [0, 0, 0, 0]
    for (const ray of range(rays)) {
      const offset = reach * ((2 * ray + 1) / rays - 1)
      const gap = 180 - 2 * degrees(fanAngle(centred, column + offset))
      // The angles whose opposite is in the arc too; on a bare half turn, only the arc's two ends.
      const room = arc === 360 ? 360 : arc - gap
      for (let turn = 0; turn < (room > 0 ? turns : 1); turn++) {
        const angle = room > 0 ? (room * (turn + 0.5)) / turns : room / 2
        const [here, there] = [sinogram.at(angle, column + offset), sinogram.at(angle + gap, column - offset)]
        if (Number.isNaN(here + there)) continue
        count++
        difference += (here - there) ** 2
        sum += here + there
        squares += here ** 2 + there ** 2
      }
    }
    return count < 8
      ? { difference: 1, variance: 0 }
      : { difference: difference / count / 2, variance: squares / count / 2 - (sum / count / 2) ** 2 }
  }

  // Air agrees with air anywhere, so a little of the scan's own variance is added to both sides of the ratio.
  const candidates = spread(Math.floor(0.84 * columns), 240).map((column) => column + 0.08 * columns)
  const coarse = candidates.map((column) => compare(column, 12, 96))
  const hedge = 0.01 * Math.max(...coarse.map(({ variance }) => variance))
  if (!(hedge > 0)) return undefined
  const scores = coarse.map(({ difference, variance }) => (difference + hedge) / (variance + hedge))
  let column = candidates[scores.indexOf(Math.min(...scores))]

  const mismatchAt = (trial: number) => {
    const { difference, variance } = compare(clamp(trial, 1, columns - 2), 48, Math.min(columns, 512))
    return difference / Math.max(variance, hedge)
  }
  let mismatch = mismatchAt(column)
  for (let step = 2 * (candidates[1] - candidates[0]); step > 0.01; step *= 0.6) {
    for (const trial of [column - step, column + step]) {
      const found = mismatchAt(trial)
      if (found < mismatch) [column, mismatch] = [trial, found]
    }
  }
  return { column: Math.round(100 * column) / 100, mismatch }
}
