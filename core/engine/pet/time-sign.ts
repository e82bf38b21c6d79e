import { range } from '../../base/numbers'
import { lineSums } from '../../corrections/pet/lines'
import type { Measured } from '../../corrections/pet/measured'
import { LineProjector } from '../../costs/pet/system'
import { finished } from '../../data/progress'
import type { Device } from '../../device/device'
import type { Grid } from '../../geometry/grid'
import { linePlanner, scannerGrid } from '../../geometry/pet/line-plan'
import { centralBinSize, fieldRadius, segmentsOfSpan, type Scanner } from '../../geometry/pet/scanner'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'
import { osemStart } from '../../solvers/pet/osem'
import { scannerProblem } from './scanner-problem'

const VOXELS_ACROSS = 48

export interface SignEvidence {
  readonly scanner: Scanner
  readonly timing: TimeOfFlight
  readonly measured: Measured
  /** Efficiency times attenuation, for each bin. */
  readonly factors: Float32Array
  /** For each time bin, the counts of each line. */
  readonly timedLines: readonly Float64Array[]
}

/**
 * How much better the times fit as they are than with the other sign, in standard deviations of the log-likelihood ratio.
 * The sum of all slices is reconstructed without the times, and says how each line's counts should divide between a time
 * bin and its mirror image. An object that is round and centred gives about 0, and then the sign does no harm.
 */
export async function signScore(device: Device, { size, voxel }: Grid, evidence: SignEvidence): Promise<number> {
  const { timing, measured, timedLines } = evidence
  const scanner = { ...evidence.scanner, rings: 1, segments: segmentsOfSpan(1, 1, 0) }
  const width = Math.max(size[0] * voxel[0], size[1] * voxel[1])
  const across = Math.min(VOXELS_ACROSS, Math.ceil(width / centralBinSize(scanner)))
  const grid = scannerGrid(scanner, [across, across], [width / across, width / across])
  const efficiency = Float32Array.from(lineSums(evidence.scanner, evidence.factors))
  const [counts, background] = [measured.lines.counts, measured.lines.background].map((sums) => Float32Array.from(sums))
  const flat = { counts, background, efficiency, lines: measured.lines, added: 0 }
  const silent = { warn() {}, chose() {} }
  using image = await finished(
    osemStart(scannerProblem(device, grid, { scanner, measured: flat, resolution: 0, ...silent })),
  )
  const plan = linePlanner(scanner, grid, fieldRadius(scanner), timing)(range(scanner.views))
  using projection = new LineProjector(device, plan).forward(image)
  const trues = await projection.read()

  let [ratio, variance] = [0, 0]
  for (let line = 0; line < counts.length; line++) {
    const first = Math.floor(line / scanner.bins) * (timing.bins - 1) * scanner.bins + line
    // The floor keeps a stray count from deciding.
    const floor = (background[line] + 0.02 * counts[line]) / timing.bins
    const meanIn = (time: number) => efficiency[line] * trues[first + time * scanner.bins] + floor
    for (let early = 0, late = timing.bins - 1; early < late && floor > 0; early++, late--) {
      const odds = Math.log(meanIn(late) / meanIn(early))
      ratio += (timedLines[late][line] - timedLines[early][line]) * odds
      variance += (timedLines[late][line] + timedLines[early][line]) * odds ** 2
    }
  }
  return variance > 0 ? ratio / Math.sqrt(variance) : 0
}
