import { range, sum } from '../../base/numbers'
import { lineSums } from '../../corrections/pet/lines'
import {
  activityAround,
  bodyOf,
  extendedActivity,
  innerPart,
  outlineOf,
  type Body,
} from '../../corrections/pet/scatter/body'
import type { CoarseScan } from '../../corrections/pet/scatter/coarse-scan'
import { withMultipleScatter } from '../../corrections/pet/scatter/multiple'
import { nodesFor, onBins, type Nodes } from '../../corrections/pet/scatter/nodes'
import { scatterPoints } from '../../corrections/pet/scatter/points'
import { singleScatter, type ScatterModel } from '../../corrections/pet/scatter/single-scatter'
import { fitTails, type TailFit } from '../../corrections/pet/scatter/tail-fit'
import { responseOf, showsNoScatter } from '../../corrections/pet/scatter/verdict'
import { LineProjector } from '../../costs/pet/system'
import type { PetScan } from '../../data/pet/scan'
import type { Steps } from '../../data/problem'
import { finished } from '../../data/progress'
import type { Device } from '../../device/device'
import { jobScope } from '../../device/job-scope'
import { downloadVolume, uploadVolume } from '../../device/layout'
import type { Volume } from '../../geometry/grid'
import { linePlanner } from '../../geometry/pet/line-plan'
import type { Scanner } from '../../geometry/pet/scanner'
import { osemStart } from '../../solvers/pet/osem'
import { scannerProblem } from './scanner-problem'

/** About so many scatter points in each pass, for a body of any size. The first two only shape the last one's image. */
const POINTS = [80, 80, 600]

/** Of OSEM on the coarse scan. The simulation needs only the broad shape of the activity. */
const ITERATIONS = 6

export interface ScatterEstimate {
  readonly model: ScatterModel
  readonly nodes: Nodes
  /** On the nodes, before it is scaled. */
  readonly single: Float32Array
  readonly fit: TailFit
  /** The expected counts in the coarse bins. */
  readonly counts: Float32Array
}

async function integralsOf(device: Device, scanner: Scanner, { inner }: Body, values: Float32Array) {
  using image = uploadVolume(device, inner, values)
  using integrals = new LineProjector(
    device,
    linePlanner(scanner, inner, scanner.radius)(range(scanner.views)),
  ).forward(image)
  return await integrals.read()
}

/** The image of the coarse scan, given its scatter. `efficiency` includes the attenuation. */
async function coarseImage(
  device: Device,
  { scanner, measured }: CoarseScan,
  body: Body,
  efficiency: Float32Array,
  scatter: Float32Array,
) {
  const background = measured.background.map((randoms, at) => randoms + scatter[at])
  const lines = { ...measured.lines, background: lineSums(scanner, background) }
  const model = {
    scanner,
    measured: { ...measured, efficiency, background, lines },
    resolution: 0,
    warn() {},
    chose() {},
  }
  using image = await finished(osemStart(scannerProblem(device, body.inner, model), ITERATIONS))
  return await downloadVolume(image)
}

/**
 * Reconstructs the coarse scan, simulates that image's scatter and fits it to the tails, in turns. The first image is
 * too high and would make the second too low, so their estimates are averaged. Nothing comes of an empty `attenuation`.
 */
export async function* scatterEstimate(
  anyDevice: Device,
  scan: PetScan,
  coarse: CoarseScan,
  attenuation: Volume,
  neighbours: readonly Volume[],
): Steps<ScatterEstimate | undefined> {
  using device = jobScope(anyDevice)
  const { scanner, measured } = coarse
  const body = bodyOf(scan, scanner, attenuation)
  const outline = outlineOf(body)
  if (!outline.includes(1)) return undefined
  const crossing = await integralsOf(device, scanner, body, outline)
  const paths = await integralsOf(device, scanner, body, innerPart(body, body.attenuation))
  const attenuated = measured.efficiency.map((efficiency, at) => efficiency * Math.exp(-paths[at]))
  const [nodes, response] = [nodesFor(scan.scanner, scanner), responseOf(scan.acquisition)]
  const around = activityAround(scan, body, neighbours)

  const net = sum(measured.lines.counts) - sum(measured.lines.background)
  let known = new Float32Array(attenuated.length)
  for (let pass = 1; ; pass++) {
    const image = (await coarseImage(device, coarse, body, attenuated, known)).map((value, at) => value * outline[at])
    const points = scatterPoints(body, scanner.radius, POINTS[pass - 1])
    const model = { body, points, response, activity: extendedActivity(body, image, around) }
    const single = withMultipleScatter(singleScatter(model, nodes), sum(known) / Math.max(net - sum(known), 0))
    const fit = fitTails(coarse, onBins(scanner, nodes, single, measured.efficiency), crossing)
    const counts = onBins(scanner, nodes, single, measured.efficiency, fit.scaleAt)
    if (pass === POINTS.length || (pass === 1 && showsNoScatter(fit))) return { model, nodes, single, fit, counts }
    known = known.map((before, at) => before + (counts[at] - before) / pass)
    yield { done: pass, total: POINTS.length }
  }
}
