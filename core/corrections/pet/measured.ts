import { InputError, type Warn } from '../../base/errors'
import { mean, rounded, sum } from '../../base/numbers'
import type { PetScan } from '../../data/pet/scan'
import type { Sinogram } from '../../data/pet/sinogram'
import type { TimedBackground } from '../../data/pet/time-shares'
import { planeCount, type Scanner } from '../../geometry/pet/scanner'
import { gapLines, lineSums, risesWithCounts } from './lines'
import { planeEfficiency } from './plane-efficiency'
import { smoothDelayeds } from './randoms'

/** A scan's sinograms in memory, finite and at least 0. A bin of no efficiency has no counts and no background. */
export interface Measured {
  readonly counts: Float32Array
  readonly background?: Float32Array
  /** Those parts of `background` that are not flat in time. The rest is. */
  readonly timedBackground?: readonly TimedBackground[]
  /** Absent where it is 1 in every bin. */
  readonly efficiency?: Float32Array
  /** Counts and background, summed over the planes. */
  readonly lines: { readonly counts: Float64Array; readonly background: Float64Array }
  /** The sum of what was added to both, where the counts were negative. */
  readonly added: number
}

/** An early frame of a dynamic scan may well be empty. */
export class NoCounts extends InputError {}

/** Beyond this, squares overflow float32. No counter gets near it. */
const LARGEST = 1e15

const share = (count: number, of: number) => `${count} bins (${rounded((100 * count) / of, 2)}%)`

function backgroundOf({ background, delayeds, scanner }: PetScan): Float32Array | undefined {
  let total = delayeds && smoothDelayeds(scanner, delayeds(scanner))
  for (const { read } of background) {
    const part = read(scanner)
    for (let at = 0; total && at < total.length; at++) part[at] += total[at]
    total = part
  }
  return total
}

/** Gives no efficiency to each bin that holds something other than a number. */
function dropUnusable(sinograms: readonly (Float32Array | undefined)[], efficiency: () => Float32Array): number {
  let dropped = 0
  for (const values of sinograms) {
    for (let at = 0; values && at < values.length; at++) {
      if (Math.abs(values[at]) < LARGEST) continue
      values[at] = efficiency()[at] = 0
      dropped++
    }
  }
  return dropped
}

/** Those of the lines that the normalisation has not ruled out already. */
function unmarked(lines: number[], scanner: Scanner, efficiency?: Float32Array): number[] {
  if (lines.length === 0 || !efficiency) return lines
  const sums = lineSums(scanner, efficiency)
  const least = 1e-6 * mean(sums)
  return lines.filter((line) => sums[line] > least)
}

function negativesOf(values: Float32Array) {
  let [count, total, squares] = [0, 0, 0]
  for (let at = 0; at < values.length; at++) {
    if (values[at] >= 0) continue
    count++
    total -= values[at]
    squares += values[at] ** 2
  }
  return { count, total, size: Math.sqrt(squares / count) }
}

/**
 * Raising negative counts to 0 would add activity. Adding one constant to the counts and to their background does not,
 * and brings their variance nearer to their mean.
 */
function shiftFor(counts: Float32Array, warn: Warn): number {
  const { count, total, size } = negativesOf(counts)
  if (count === 0) return 0
  warn(
    `${share(count, counts.length)} have negative counts, so the data seem to be corrected already. Raw prompts with a background give a less noisy image.`,
  )
  return total > 1e-3 * sum(counts) ? 3 * size : 0
}

function settle(values: Float32Array, efficiency: Float32Array | undefined, shift: number): void {
  for (let at = 0; at < values.length; at++) {
    const value = values[at] + shift
    values[at] = value > 0 && (!efficiency || efficiency[at] > 0) ? value : 0
  }
}

export function readMeasured(scan: PetScan, prompts: Sinogram, warn: Warn): Measured {
  if (prompts.unreadable) throw new InputError(prompts.unreadable)
  const { scanner } = scan
  const counts = prompts.read(scanner)
  let background = backgroundOf(scan)
  let efficiency = scan.efficiency?.(scanner) ?? planeEfficiency(prompts, scanner, counts)
  const ownEfficiency = () => (efficiency ??= new Float32Array(counts.length).fill(1))

  const dropped = dropUnusable([counts, background, efficiency], ownEfficiency)
  if (dropped > 0) warn(`${share(dropped, counts.length)} hold no usable number, and are left out.`)
  if (efficiency && scan.efficiency) settle(efficiency, undefined, 0)

  const gaps = unmarked(gapLines(scanner, lineSums(scanner, counts), prompts.raw?.gapEvery), scanner, efficiency)
  const planes = planeCount(scanner)
  for (const line of gaps) ownEfficiency().fill(0, line * planes, (line + 1) * planes)
  if (gaps.length > 0)
    warn(`${share(gaps.length * planes, counts.length)} end in a gap or a dead detector, and are left out.`)

  const shift = shiftFor(counts, warn)
  if (shift > 0) background ??= new Float32Array(counts.length)
  for (const values of [counts, background]) if (values) settle(values, efficiency, shift)
  const lines = {
    counts: lineSums(scanner, counts),
    background: background ? lineSums(scanner, background) : new Float64Array(scanner.views * scanner.bins),
  }
  const [total, expected] = [sum(lines.counts), sum(lines.background)]
  const added = shift && shift * (efficiency?.filter((value) => value > 0) ?? counts).length
  if (total === 0)
    throw new NoCounts(
      `${prompts.name} holds no counts${scan.efficiency ? ' in any bin whose normalisation is above 0' : ''}, so there is nothing to reconstruct.`,
    )
  if (scan.efficiencyAttenuates && efficiency && risesWithCounts(lineSums(scanner, efficiency), lines.counts)) {
    warn(
      'The multiplicative factors are largest on the lines through the patient, where they must be smallest, so the image will be wrong. Name factors that correct the counts under "correctionFactors", and those that attenuate them under "multiplicative".',
    )
  }
  if (expected > total + 4 * Math.sqrt(total)) {
    warn(
      `The background (${rounded(expected, 3)} counts) is more than the prompts (${rounded(total, 3)}), so the image will be too low. Check that it belongs to this scan.`,
    )
  }
  return { counts, background, efficiency, lines, added }
}
