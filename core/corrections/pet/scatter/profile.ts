import { range, rounded, sum } from '../../../base/numbers'
import type { TailProfile } from '../../../data/result/scatter'
import { binOffset } from '../../../geometry/pet/scanner'
import { lineSums } from '../lines'
import type { CoarseScan } from './coarse-scan'
import type { TailFit } from './tail-fit'

/** The view with the longest tails. */
export function tailProfile({ scanner, measured }: CoarseScan, scatter: Float32Array, { used }: TailFit): TailProfile {
  const { views, bins } = scanner
  const [efficiency, estimate] = [measured.efficiency, scatter].map((values) => lineSums(scanner, values))
  const linesOf = (view: number) => range(bins).map((bin) => view * bins + bin)
  const lengths = range(views).map((view) => sum(linesOf(view).map((line) => used[line])))
  const lines = linesOf(lengths.indexOf(Math.max(...lengths))).filter((line) => efficiency[line] > 0)
  const normalised = (counts: (line: number) => number) =>
    lines.map((line) => rounded(counts(line) / efficiency[line], 3))
  return {
    offsets: lines.map((line) => rounded(binOffset(scanner, line % bins))),
    measured: normalised((line) => measured.lines.counts[line] - measured.lines.background[line]),
    scatter: normalised((line) => estimate[line]),
    tails: lines.map((line) => used[line] > 0.9),
  }
}
