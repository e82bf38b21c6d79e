import { rounded, sum } from '../../base/numbers'
import { lineSums } from '../../corrections/pet/lines'
import type { Measured } from '../../corrections/pet/measured'
import { coarseScan } from '../../corrections/pet/scatter/coarse-scan'
import { onBins } from '../../corrections/pet/scatter/nodes'
import { tailProfile } from '../../corrections/pet/scatter/profile'
import { scatterTimeShares } from '../../corrections/pet/scatter/time-shares'
import { doubtsOf, objectionTo, summaryOf } from '../../corrections/pet/scatter/verdict'
import { canEstimateScatter, type PetScan } from '../../data/pet/scan'
import type { Steps } from '../../data/problem'
import type { Origin } from '../../data/result/origin'
import type { ScatterReport } from '../../data/result/scatter'
import type { Volume } from '../../geometry/grid'
import type { Job } from '../job-frame'
import { scatterEstimate, type ScatterEstimate } from './scatter-estimate'

export interface ScatterJob extends Pick<Job, 'device' | 'given' | 'notes'> {
  readonly scan: PetScan
  /** Takes what is found, for each frame or bed. */
  readonly scatter: ScatterReport[]
  /** The images of other beds, placed in the patient, in the unit whose line integrals are this scan's counts. */
  readonly neighbours?: readonly Volume[]
}

export const wantsScatter = ({ scan, given }: ScatterJob): boolean =>
  canEstimateScatter(scan) && given.scatter !== 'off' && (given.scatter !== 'if-asked' || scan.asksForScatter === true)

/** A clinical sinogram is large, so the background's own array is added to where nothing else shares it. */
function added(scan: PetScan, measured: Measured, { model, nodes, single, fit }: ScatterEstimate): Measured {
  const { scanner, timeOfFlight } = scan
  const counts = onBins(scanner, nodes, single, measured.efficiency, fit.scaleAt)
  const { background: before, timedBackground = [] } = measured
  const background = (timedBackground.length > 0 ? before?.slice() : before) ?? new Float32Array(counts.length)
  for (let at = 0; at < counts.length; at++) background[at] += counts[at]
  const timed = timeOfFlight && [
    ...timedBackground,
    { counts, shares: scatterTimeShares(model, scanner, timeOfFlight) },
  ]
  const lines = { ...measured.lines, background: lineSums(scanner, background) }
  return { ...measured, background, lines, ...(timed && { timedBackground: timed }) }
}

/** `measured` with an estimate of its scatter in the background, where that is wanted and helps. Use only what is returned. */
export async function* withScatter(job: ScatterJob, measured: Measured, attenuation?: Volume): Steps<Measured> {
  const { device, scan, notes, neighbours = [] } = job
  if (!attenuation || !canEstimateScatter(scan)) return measured
  if (!wantsScatter(job)) {
    notes.warn(
      'Scatter is not corrected, so the image is not quantitative unless its data are corrected already. Set "scatter" to "on" to estimate it.',
    )
    return measured
  }
  function record(summary: string, found: ScatterReport): void {
    notes.record('scatter', { summary, fraction: found.fraction, scale: found.scale })
    job.scatter.push(found)
  }
  function leftAlone(summary: string, found: Partial<ScatterReport> = {}): Measured {
    notes.warn(summary)
    record(summary, { fraction: 0, scale: 0, ...found })
    return measured
  }
  const net = sum(measured.lines.counts) - sum(measured.lines.background)
  if (net <= 0) return leftAlone('There are no more prompts than randoms, so scatter is not estimated.')
  const coarse = coarseScan(scan.scanner, measured)
  const estimate = yield* scatterEstimate(device, scan, coarse, attenuation, neighbours)
  if (!estimate)
    return leftAlone('The attenuation image shows no patient within the rings, so scatter is not estimated.')

  const { fit, counts, model } = estimate
  const outcome = { fit, net, fraction: sum(counts) / net }
  const found = { scale: rounded(fit.scale), profile: tailProfile(coarse, counts, fit) }
  const objection = objectionTo(outcome, scan.acquisition)
  if (objection) return leftAlone(objection, found)
  for (const doubt of doubtsOf(outcome, scan.acquisition)) notes.warn(doubt)
  record(summaryOf(outcome, model.response), { fraction: rounded(outcome.fraction), ...found })
  return added(scan, measured, estimate)
}

/** `origin` with DICOM's mark of a scatter correction, if every estimate was used. */
export function markedIfEstimated(origin: Origin, found: readonly ScatterReport[]): Origin {
  if (found.length === 0 || found.some(({ fraction }) => fraction === 0)) return origin
  const CorrectedImage = [...(origin.attributes.CorrectedImage as string[]), 'SCAT']
  return { ...origin, attributes: { ...origin.attributes, CorrectedImage } }
}
