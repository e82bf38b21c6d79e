import { InputError } from '../../base/errors'
import { extremes, mean, rounded, sum } from '../../base/numbers'
import { binned, binOf } from '../../corrections/binning'
import type { Log } from '../../corrections/correction'
import { findFaultyPixels, withoutPixels } from '../../corrections/faulty-pixels'
import { linearised } from '../../corrections/linearise'
import { withoutOutliers } from '../../corrections/outliers'
import { findDarkFaults } from '../../corrections/partial-rings'
import { rectified } from '../../corrections/rectify'
import { findStripes, withoutStripes } from '../../corrections/rings'
import { withoutScatter } from '../../corrections/scatter'
import { withoutStarvation } from '../../corrections/starved-rays'
import { croppedRows, croppedViews } from '../../data/scan/crop'
import type { Channel, Scan } from '../../data/scan/scan'
import type { Grid } from '../../geometry/grid'
import { isHelical } from '../../geometry/helix'
import { beamIsKnown } from '../../physics/beam-spectrum'
import type { CtJob } from './ct-job'
import { partFor } from './needed-part'

/** A value for water that is further than this from the corrected one was measured on uncorrected data. */
const WATER_LEEWAY = 0.02

async function eachChannel(
  scan: Scan,
  correct: (channel: Channel, index: number) => Channel | Promise<Channel>,
): Promise<Scan> {
  const channels: Channel[] = []
  for (const [index, channel] of scan.channels.entries()) channels.push(await correct(channel, index))
  return { ...scan, channels }
}

async function mendPixels(scan: Scan, log: Log): Promise<Scan> {
  let pixels = 0
  const mended = await eachChannel(scan, async (channel) => {
    const faulty = await findFaultyPixels(channel, scan.geometry)
    pixels += faulty.length
    return faulty.length > 0 ? withoutPixels(channel, scan.geometry, faulty) : channel
  })
  const summary =
    pixels === 1
      ? '1 detector pixel was stuck or erratic, and was filled in from its neighbours in every view.'
      : `${pixels} detector pixels were stuck or erratic, and were filled in from their neighbours in every view.`
  log.record('faultyPixels', { summary: pixels > 0 ? summary : 'No pixel was stuck or erratic.', pixels })
  if (pixels > 0) log.warn(summary)
  return mended
}

/** Views are mended as they are read, so the record is made when it is asked for. */
function removeOutliers(scan: Scan, log: Log): Promise<Scan> {
  const counts = new Map<string, number>()
  log.record('outliers', () => {
    const pixels = sum([...counts.values()])
    return { summary: `Specks that show in one view only were filled in: ${pixels}.`, pixels }
  })
  return eachChannel(scan, (channel, index) =>
    withoutOutliers(channel, scan.geometry, (view, count) => counts.set(`${index} ${view}`, count)),
  )
}

async function removeRings(scan: Scan, log: Log): Promise<Scan> {
  const [squares, peaks]: number[][] = [[], []]
  let pixels = 0
  const corrected = await eachChannel(scan, async (measured) => {
    const faults = await findDarkFaults(measured, scan.geometry)
    pixels += faults.length
    const channel = faults.length > 0 ? withoutPixels(measured, scan.geometry, faults) : measured
    const stripes = await findStripes(channel, scan.geometry)
    squares.push(mean(stripes.map((value) => value * value)))
    peaks.push(...extremes(stripes).map(Math.abs))
    return withoutStripes(channel, stripes)
  })
  const [usual, most] = [Math.sqrt(mean(squares)), Math.max(...peaks)].map((value) => rounded(value, 2))
  const summary = `Pixel gains were evened out by ${rounded(100 * usual)}%, and at most by ${rounded(100 * most)}%.`
  const filled = pixels > 0 ? ` Pixels that are wrong behind dense parts were filled in: ${pixels}.` : ''
  log.record('rings', { summary: summary + filled, usual, most, pixels })
  return corrected
}

async function poolStarvedRays(scan: Scan, log: Log): Promise<Scan> {
  const pooled = await eachChannel(scan, (channel) => withoutStarvation(channel, scan.geometry.columns))
  const some = pooled.channels.some((channel, index) => channel !== scan.channels[index])
  const summary = some ? 'Readings of very few photons were pooled with their neighbours.' : 'No ray was starved.'
  log.record('starvedRays', { summary })
  return pooled
}

function removeScatter(scan: Scan, strength: number, log: Log): Promise<Scan> {
  if (!(scan.geometry.sourceToDetector > scan.geometry.sourceToAxis))
    throw new InputError(
      'Scatter correction needs the distance from the object to the detector, which this scan does not give.',
    )
  let most = 0
  log.record('scatter', () => ({
    summary: `Up to ${Math.round(100 * most)}% of a reading was taken away as scatter.`,
    most: rounded(most, 3),
  }))
  return eachChannel(scan, (channel) =>
    withoutScatter(channel, scan.geometry, strength, (share) => (most = Math.max(most, share))),
  )
}

function correctForWater(scan: Scan, givenWater: number | undefined, log: Log): Scan {
  if (scan.channels.every(({ waterCorrected }) => waterCorrected)) {
    log.record('linearise', {
      summary: 'The scanner has already corrected the data for water, so that was not done again.',
    })
    return scan
  }
  if (!scan.channels.every(({ beam }) => beamIsKnown(beam))) {
    throw new InputError(
      'Water correction needs the scan’s spectrum. Give its beam (tube voltage, anode and filters), or use "Reduce beam hardening, one material".',
    )
  }
  log.record('linearise', { summary: 'The line integrals were corrected for the hardening of the beam in water.' })
  const corrected = linearised(scan)
  if (givenWater && corrected.waterMu && Math.abs(givenWater / corrected.waterMu - 1) > WATER_LEEWAY) {
    log.warn(
      `After the water correction, water reads ${rounded(corrected.waterMu)}/mm and not the ${givenWater}/mm that was set. Leave out waterMu, or set linearise=false.`,
    )
  }
  return corrected
}

/** The part of a scan that a grid needs, corrected. Nothing else is read, unless scatter comes from there. */
export async function correctedPart({ method, settings, notes: log }: CtJob, whole: Scan, grid: Grid): Promise<Scan> {
  const { views, rows } = partFor(whole, grid, method.iterative, settings)
  const band = (scan: Scan) => croppedRows(scan, rows[0], rows[1] - rows[0] + 1)
  let scan = isHelical(whole.geometry) ? croppedViews(whole, views[0], views[1] - views[0] + 1) : whole
  if (!settings.scatter) scan = band(scan)
  if (settings.faultyPixels) scan = await mendPixels(scan, log)
  if (settings.outliers) scan = await removeOutliers(scan, log)
  if (settings.rings) scan = await removeRings(scan, log)
  if (settings.scatter) scan = band(await removeScatter(scan, settings.scatterStrength ?? 1, log))
  if (settings.starvedRays) scan = await poolStarvedRays(scan, log)
  const bin = binOf(whole.geometry, settings.binning ?? 1)
  scan = binned(rectified(scan), bin)
  if (bin[0] > 1) {
    const { columns, pixelSize } = scan.geometry
    log.record('binning', { summary: `Pixels were binned ${bin.join(' × ')}.`, columns, pixelSize })
  }
  return settings.linearise || settings.boneCorrection ? correctForWater(scan, settings.waterMu, log) : scan
}
