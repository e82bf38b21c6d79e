import { InputError } from '../../base/errors'
import { clamp, median, range } from '../../base/numbers'
import type { Projections, Scan } from '../../data/scan/scan'
import { coverageOf, withinTurn } from '../../geometry/coverage'
import { isHelical } from '../../geometry/helix'

/** Degrees. Angles closer than this are the same view. */
const SAME = 1e-3

/** A view between two measured ones: `share` of the way from `first` to `second`. */
interface Blend {
  readonly first: number
  readonly second: number
  readonly share: number
}

/** Finds any angle among a channel's views. More than a step past the end of their arc there is nothing. */
function blenderOf(angles: readonly number[], folds: boolean): (angle: number) => Blend | undefined {
  const place = (angle: number) => (folds ? withinTurn(angle) : angle)
  const sorted = angles.map((angle, view) => ({ at: place(angle), view })).sort((a, b) => a.at - b.at)
  const around = (turns: number, { at, view }: (typeof sorted)[number]) => ({ at: at + 360 * turns, view })
  const knots = folds ? [around(-1, sorted.at(-1)!), ...sorted, around(1, sorted[0])] : sorted
  const gaps = range(knots.length - 1).map((i) => knots[i + 1].at - knots[i].at)
  const step = median(gaps.filter((gap) => gap > SAME))
  const closed = folds && coverageOf(angles).arc === 360
  return (angle) => {
    const at = place(angle)
    const next = knots.findIndex((knot) => knot.at > at)
    const index = clamp(next < 0 ? knots.length : next, 1, knots.length - 1)
    const [low, high] = [knots[index - 1], knots[index]]
    const nearest = at - low.at <= high.at - at ? low : high
    const distance = Math.abs(at - nearest.at)
    const between = at > low.at && at < high.at && (closed || high.at - low.at <= 3.5 * step)
    if (between && distance > SAME)
      return { first: low.view, second: high.view, share: (at - low.at) / (high.at - low.at) }
    return distance <= step ? { first: nearest.view, second: nearest.view, share: 0 } : undefined
  }
}

async function blended(channel: Projections, { first, second, share }: Blend): Promise<Float32Array> {
  const values = await channel.lineIntegrals(first)
  if (share === 0) return values
  const next = await channel.lineIntegrals(second)
  for (let i = 0; i < values.length; i++) values[i] += share * (next[i] - values[i])
  return values
}

/**
 * The channels at the same angles. Where they have their own, as with kV switching, each is interpolated to the angles
 * of all, so that each is blurred alike. A helical scan keeps the first's angles, since a view's number sets its height.
 */
export function atCommonViews({ channels, geometry }: Scan): readonly Projections[] {
  const [{ angles: own }] = channels
  const matches = ({ angles }: Projections) =>
    angles.length === own.length && angles.every((angle, view) => Math.abs(angle - own[view]) < SAME)
  if (channels.every(matches)) return channels

  const helical = isHelical(geometry)
  const blenders = channels.map(({ angles }) => blenderOf(angles, !helical))
  const all = channels.flatMap(({ angles }) => angles)
  const distinct = new Map(all.map((angle) => [Math.round(withinTurn(angle + SAME / 2) / SAME - 0.5), angle]))
  const wanted = helical ? own : [...distinct.values()].sort((a, b) => a - b)
  const angles = wanted.filter((angle) => blenders.every((blend) => blend(angle)))
  if (angles.length < (helical ? 1 : 0.5) * wanted.length) {
    throw new InputError(
      'The channels were taken from different directions, so their rays cannot be paired. Reconstruct each channel ' +
        'on its own (channel=1, channel=2), and give the images to "decompose".',
    )
  }
  return channels.map((channel, c) => ({
    angles,
    sequential: channel.sequential,
    lineIntegrals: (view) => blended(channel, blenders[c](angles[view])!),
  }))
}
