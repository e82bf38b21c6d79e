import { clamp, extremes, mean, range, spread, sum } from '../../../base/numbers'
import { correctedChannel, type RawChannel } from '../../../corrections/flat-field'
import { centralRow } from '../central-rows'

// A full turn ends on the view that it began with, and a half turn of a parallel beam on its mirror image.

type Profile = Float32Array

/** Views compared at each end. */
const ENDS = 3

const distance = (a: Profile, b: Profile): number => mean(a.map((value, at) => Math.abs(value - b[at])))

const minus = (a: Profile, b: Profile, times = 1): Profile => a.map((value, at) => value - times * b[at])

const dot = (a: Profile, b: Profile): number => sum(a.map((value, at) => value * b[at]))

/** `twice` is twice the axis's column. What falls beyond the detector takes its edge's value. */
const mirrored = (profile: Profile, twice: number): Profile =>
  profile.map((_, at) => profile[clamp(twice - at, 0, profile.length - 1)])

function bestMirror(first: Profile, last: Profile): (profile: Profile) => Profile {
  const axes = range(first.length).map((at) => at + (first.length >> 1))
  const distances = axes.map((twice) => distance(first, mirrored(last, twice)))
  const best = axes[distances.indexOf(extremes(distances)[0])]
  return (profile) => mirrored(profile, best)
}

/** The degrees from one view to the next, where the views themselves show a half or a full turn. */
export async function stepFromViews(raw: Omit<RawChannel, 'angles'>, count: number): Promise<number | undefined> {
  if (count < 16 || raw.columns < 16) return undefined
  const channel = await correctedChannel({ ...raw, angles: range(count) })
  const read = async (views: number[]) => {
    const profiles: Profile[] = []
    for (const view of views) profiles.push(await centralRow(channel, raw, view))
    return profiles
  }
  const [head, tail, all] = [
    await read(range(ENDS)),
    await read(range(ENDS).map((back) => count - 1 - back)),
    await read(spread(count, 7)),
  ]
  // Every view of one object holds the same mass, which the rows of a picture or the slices of a volume do not.
  const masses = [head[0], tail[0], ...all].map((profile) => mean(profile) - extremes(profile)[0])
  const [least, most] = extremes(masses)
  if (!(least > 0.5 * most)) return undefined

  const usual = mean(all.map((profile) => distance(head[0], profile)))
  const turns = [
    { arc: 360, closed: (profile: Profile) => profile },
    { arc: 180, closed: bestMirror(head[0], tail[0]) },
  ].map((turn) => ({ ...turn, gap: distance(head[0], turn.closed(tail[0])) }))
  const { arc, closed, gap } = turns[0].gap <= 1.2 * turns[1].gap ? turns[0] : turns[1]
  const apart = (steps: number) => (distance(head[0], head[steps]) + distance(tail[0], tail[steps])) / 2
  if (!(gap < 0.5 * usual && gap < 2 * apart(2))) return undefined

  // The second views from the ends lie two steps apart if the last view repeats the first, and else three: the ends
  // then differ by a third of that. A shift is left out, since the mirror's axis may have taken it up.
  const slope = head[0].map((_, at) => (head[0][at + 1] ?? head[0][at]) - (head[0][at - 1] ?? head[0][at]))
  const [ends, next] = [0, 1].map((back) => {
    const change = minus(head[back], closed(tail[back]))
    return minus(change, slope, dot(change, slope) / dot(slope, slope))
  })
  return arc / (dot(ends, next) < dot(next, next) / 6 ? count - 1 : count)
}
