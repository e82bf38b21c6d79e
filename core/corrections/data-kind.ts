import { extremes, mean, median, quantile, range, rounded, spread } from '../base/numbers'
import { withCure } from '../data/result/cure'
import type { DataKind } from '../data/scan/scan'
import type { RawChannel } from './flat-field'

// Air is the lowest of line integrals, and the highest of counts or transmission. It lies at the detector's sides.

/** No line integral is larger: nothing would get through. */
export const LARGEST_INTEGRAL = 30
/** Open beams below this are no counts but some scaled signal, in which "half a photon" means nothing. */
export const MIN_COUNTED = 100
const STRIPS = 32
/** A side counts as the highest or lowest of a view within this share of the view's range. */
const NEAR = 0.15

/** The mean of each of some upright strips of a view. */
export function stripsOf(values: Float32Array, columns: number): number[] {
  const [count, rows] = [Math.min(STRIPS, columns), spread(values.length / columns, 16)]
  return range(count).map((strip) => {
    const [from, to] = [strip, strip + 1].map((edge) => Math.floor((edge * columns) / count))
    const inside = rows.flatMap((row) => spread(to - from, 4).map((at) => values[row * columns + from + at]))
    return mean(inside.filter(Number.isFinite))
  })
}

/** What some views hold, as they are stored. */
export interface Survey {
  readonly sample: readonly number[]
  /** `stripsOf` each view. */
  readonly strips: readonly (readonly number[])[]
}

/** Whether the sides are the highest or the lowest part of every view, and what they read. */
function sidesOf({ strips }: Survey) {
  const views = strips.map((view) => {
    const [[low, high], [dimmer, brighter]] = [extremes(view), extremes([view[0], view.at(-1)!])]
    const near = view.length >= STRIPS / 2 && high - low > 0.02 * Math.abs(high) ? NEAR * (high - low) : NaN
    // An offset detector has air on one side only. In line integrals that side reads 0.
    const isOne = Math.abs(brighter - 1) < 0.02 && brighter > high - near && dimmer > 0.02
    // The inside of a pipe that overfills the detector is lower than its sides too, but they are not level.
    const level = Math.min(Math.abs(view[0] - view[1]), Math.abs(view.at(-1)! - view.at(-2)!)) < near / 4
    return { dimmer, brighter, bright: (dimmer > high - near && level) || isOne, dark: brighter < low + near }
  })
  return {
    bright: views.every(({ bright }) => bright),
    dark: views.every(({ dark }) => dark),
    brighter: median(views.map(({ brighter }) => brighter)),
    dimmer: median(views.map(({ dimmer }) => dimmer)),
  }
}

const isNear = (value: number, expected: number) => Math.abs(value / expected - 1) < 0.2

/** A warning where the values are not of the kind that is stated. `open` is the usual flat less the dark. */
export function kindWarning(raw: RawChannel, survey: Survey, open: number, dark: number): string | undefined {
  const { name, kind, flat } = raw
  const [bottom, top] = [0.01, 0.99].map((share) => quantile(survey.sample, share))
  const sides = sidesOf(survey)
  const airIsBright = sides.bright && bottom > -0.1 * top
  const transmission = (lead: string) =>
    withCure(
      `${lead} Air reads ${rounded(sides.brighter, 2)} and the object less, so it seems to hold transmission, of which the logarithm is still to be taken.`,
      { kind: 'transmission' },
    )
  const integrals = (lead: string) =>
    withCure(`${lead} It seems to hold line integrals, whose logarithm was already taken.`, { kind: 'line-integrals' })

  if (kind === 'line-integrals') {
    const stated = `${name} is read as line integrals, in which air reads 0.`
    if (airIsBright && isNear(sides.brighter, 1)) return transmission(stated)
    if (top > LARGEST_INTEGRAL) {
      const tooMuch = `${name} reaches ${rounded(top)}, far too much for line integrals.`
      return sides.dark
        ? `${tooMuch} If they were scaled to be stored, divide them by that factor.`
        : withCure(`${tooMuch} It seems to hold counts.`, { kind: 'counts' })
    }
    return airIsBright
      ? withCure(`${stated} Its air is brighter than the object, so it seems to hold counts.`, { kind: 'counts' })
      : undefined
  }

  if (top > LARGEST_INTEGRAL || top <= 0) return undefined
  if (flat !== undefined && top - dark < 1e-3 * open) {
    const faint = `Nothing in ${name} comes near its flat.`
    if (!airIsBright) return integrals(faint)
    return isNear(sides.brighter, 1) ? transmission(faint) : undefined
  }
  if (airIsBright && open >= MIN_COUNTED && isNear(sides.brighter, 1))
    return transmission(`${name} is far darker than its flat.`)
  // A collimator or a bowtie darkens the sides too, but lets a little through, and the rest reaches the flat.
  const mayBeShaded = isNear(top - dark, flat === undefined ? 1 : open) && sides.dimmer > 0.005 * top
  return sides.dark && sides.brighter < 0.3 * top && !mayBeShaded
    ? integrals(`${name} is read as counts, but the object is brighter than the air beside it.`)
    : undefined
}

/** The channel with its values taken for another kind than its file says. */
export function withKind(raw: RawChannel, kind: DataKind): RawChannel {
  if (kind === raw.kind) return raw
  if (kind === 'counts') return { ...raw, kind }
  // Beside line integrals, a flat only says how many photons there were.
  const counted =
    raw.flat !== undefined && extremes(typeof raw.flat === 'number' ? [raw.flat] : raw.flat)[1] >= MIN_COUNTED
  const integrals = { ...raw, kind: 'line-integrals', ...(!counted && { flat: undefined, dark: undefined }) } as const
  if (kind === 'line-integrals') return integrals
  return { ...integrals, view: async (index, rows) => (await raw.view(index, rows)).map((share) => -Math.log(share)) }
}
