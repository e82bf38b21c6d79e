import { clamp, range } from '../../../base/numbers'
import { normalCdf } from '../../../base/numerics/normal'
import type { TimeShares } from '../../../data/pet/time-shares'
import { planeEnds, type Scanner } from '../../../geometry/pet/scanner'
import { timeSigma } from '../../../geometry/pet/time-kernel'
import { MM_PER_PS, timeOfBin, type TimeOfFlight } from '../../../geometry/pet/time-of-flight'
import { aroundRing, nodesAt, pairIndex } from './nodes'
import { cellLength } from './rays'
import { halfCells, singleScatter, type ScatterModel } from './single-scatter'

/** Planes are grouped by the third of the rings in which each of their ends lies. */
const PARTS = 3

/** Spread evenly over time, so that no count is impossible. Multiple scatter does reach where single scatter cannot. */
const FLAT_SHARE = 0.01

/** The share of each cell that falls in each time bin, indexed cell, time bin. */
function timingKernel(timing: TimeOfFlight, half: number, cell: number): Float64Array {
  // Lumping the activity and rounding its place have each blurred it by a cell already.
  const variance = timeSigma(timing) ** 2 - cell ** 2 / 6
  const sigma = Math.sqrt(Math.max(variance, cell ** 2 / 4))
  const below = (at: number, edge: number) =>
    normalCdf((timeOfBin(timing, edge) * MM_PER_PS - (at - half) * cell) / sigma)
  return Float64Array.from(
    range(2 * half + 1).flatMap((at) => range(timing.bins).map((bin) => below(at, bin + 0.5) - below(at, bin - 0.5))),
  )
}

/** How the scatter in each bin divides among the time bins. The tails were counted within the window, so the shares sum to 1. */
export function scatterTimeShares(model: ScatterModel, scanner: Scanner, timing: TimeOfFlight): TimeShares {
  const [parts, length] = [Math.min(PARTS, scanner.rings), scanner.rings * scanner.ringSpacing]
  const ends = planeEnds(scanner).map((both) =>
    both.map((z) => clamp(Math.floor(parts * (z / length + 0.5)), 0, parts - 1)),
  )
  const heights = range(parts).map((part) => length * ((part + 0.5) / parts - 0.5))
  const nodes = nodesAt(scanner, heights, ends)
  const [groups, { bins }, half] = [nodes.pairs.length, timing, halfCells(model.body, nodes)]
  const kernel = timingKernel(timing, half, cellLength(model.body))

  const [byCell, cells] = [singleScatter(model, nodes, true), 2 * half + 1]
  const byBin = new Float32Array((byCell.length / cells) * bins)
  for (let at = 0; at < byCell.length; at++) {
    if (byCell[at] === 0) continue
    const [from, to] = [(at % cells) * bins, Math.floor(at / cells) * bins]
    for (let bin = 0; bin < bins; bin++) byBin[to + bin] += byCell[at] * kernel[from + bin]
  }

  const values = new Float32Array(scanner.views * scanner.bins * bins * groups)
  aroundRing(scanner, byBin, (line, found) => {
    for (let group = 0; group < groups; group++) {
      let total = 0
      for (let bin = 0; bin < bins; bin++) total += found[group * bins + bin]
      for (let bin = 0; bin < bins; bin++) {
        const share = total > 0 ? found[group * bins + bin] / total : 1 / bins
        values[(line * bins + bin) * groups + group] = (1 - FLAT_SHARE) * share + FLAT_SHARE / bins
      }
    }
  })
  return { groups, groupOf: Int32Array.from(ends, ([first, second]) => pairIndex(nodes, first, second)), values }
}
