import { quantile, rounded, sum } from '../base/numbers'
import type { RawChannel } from './flat-field'

/** Whether some of a channel's values suit its kind, and its usual open beam and dark. */
export function plausibility({ name, kind }: RawChannel, sample: number[], open: number, dark: number): string[] {
  const top = quantile(sample, 0.99)
  if (kind === 'line-integrals') {
    return top > 30
      ? [
          `${name} reaches ${rounded(top)}, far too much for line integrals. If it holds counts, set "kind" to "counts".`,
        ]
      : []
  }
  if (top - dark > 1.5 * open + (open > 10 ? 3 * Math.sqrt(open) : 0))
    return [`${name} is much brighter (${rounded(top)}) than its flat (${rounded(open + dark)}). Check "flat".`]
  return top - dark < 1e-3 * open
    ? [`Nothing in ${name} comes near its flat. If it holds line integrals, set "kind" to "line-integrals".`]
    : []
}

/** Of one view. */
export interface Tally {
  readonly pixels: number
  readonly dead: number
  readonly starved: number
}

export function faultWarnings({ name, angles }: RawChannel, tallies: Tally[]): string[] {
  const total = (key: keyof Tally) => sum(tallies.map((tally) => tally[key]))
  const where = tallies.length < angles.length ? `the ${tallies.length} views read from ${name}` : name
  const some = (key: keyof Tally, what: string) =>
    total(key) === 0
      ? []
      : [`${total(key)} pixels (${rounded((100 * total(key)) / total('pixels'), 2)}%) in ${where} ${what}`]
  return [
    ...some('dead', 'were dead or not numbers, and were filled in from their neighbours.'),
    ...some(
      'starved',
      'are at or below the noise floor. mpg, shifted-poisson and transmission-descent use them as they are, and other methods raise them.',
    ),
  ]
}
