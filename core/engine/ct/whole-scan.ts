import { UsageError } from '../../base/errors'
import { extremes, rounded } from '../../base/numbers'
import { aligned } from '../../corrections/axis'
import type { Log } from '../../corrections/correction'
import { findAir, withAirAtZero } from '../../corrections/open-beam'
import { isAskew } from '../../corrections/rectify'
import { croppedColumns, croppedRows } from '../../data/scan/crop'
import { keepingSample, remembered } from '../../data/scan/sample'
import type { Channel, Scan } from '../../data/scan/scan'
import { unwrapped } from '../../geometry/coverage'
import { isHelical } from '../../geometry/helix'
import type { EngineSettings } from './ct-job'

// The corrections that look at all of a scan, whatever part of it is to be reconstructed.

/** The scan with the axis and roll that the user gave, or that the data show, in the columns of its files. */
export async function alignedScan(scan: Scan, { align, axis, roll, reverse }: EngineSettings, log: Log): Promise<Scan> {
  let { geometry, alignment } = scan
  if (roll !== undefined) geometry = { ...geometry, roll }
  if (align) {
    const [channel] = scan.channels
    const find = () => aligned(channel, geometry, roll === undefined)
    ;({ geometry, alignment } = await remembered(channel, ['align', roll, reverse, geometry.centre], find))
    if (axis === undefined) log.warn(alignment.summary)
  }
  if (axis !== undefined) {
    geometry = { ...geometry, centre: [axis, geometry.centre[1]] }
    alignment = { summary: `The rotation axis was set to column ${axis}.`, column: axis }
  }
  if (alignment) log.record('axis', alignment)
  if (isAskew(geometry)) {
    const { roll = 0, tilt = 0 } = geometry
    log.record('roll', {
      summary: `The views were resampled for a roll of ${roll}° and a tilt of ${tilt}°.`,
      roll,
      tilt,
    })
  }
  return { ...scan, geometry, alignment }
}

function cropped(scan: Scan, crop: readonly number[], log: Log): Scan {
  const [left, right, top = 0, bottom = 0] = crop
  const [columns, rows] = [scan.geometry.columns - left - right, scan.geometry.rows - top - bottom]
  if ((crop.length !== 2 && crop.length !== 4) || !crop.every(Number.isInteger))
    throw new UsageError(
      `The setting crop must be whole pixels, as left,right or left,right,top,bottom, not "${crop}".`,
    )
  if (columns < 8 || rows < Math.min(scan.geometry.rows, 2)) {
    throw new UsageError(
      `Cropping by ${crop.join(', ')} leaves too little of the detector’s ${scan.geometry.columns} columns and ${scan.geometry.rows} rows.`,
    )
  }
  log.record('crop', { summary: `The detector was cropped to ${columns} × ${rows} pixels.`, columns, rows })
  return croppedColumns(croppedRows(scan, top, rows), left, columns)
}

function airText(air: number | number[]): string {
  if (typeof air === 'number')
    return `Air reads ${rounded(air, 2)} instead of 0, so the flat does not match the views. It was scaled to fit.`
  const [least, most] = extremes(air)
  return `The open beam drifts by ${rounded(100 * (Math.exp(most - least) - 1), 2)}%. Each view was scaled by the air at its sides.`
}

/** The scan cropped as asked, with air at 0. */
export async function wholeScan(source: Scan, settings: EngineSettings, log: Log): Promise<Scan> {
  const { crop, openBeam, scatter } = settings
  const scan = crop ? cropped(source, crop, log) : source
  const channels: Channel[] = []
  const levels: (number[] | undefined)[] = []
  const sentences = new Set<string>()
  for (const [index, given] of scan.channels.entries()) {
    const channel = keepingSample(isHelical(scan.geometry) ? { ...given, angles: unwrapped(given.angles) } : given)
    const found = openBeam
      ? await remembered(source.channels[index], ['air', crop], () => findAir(channel, scan.geometry))
      : undefined
    // Scatter brightens the air, and its own correction sees to that.
    const air =
      scatter && found !== undefined && extremes([found].flat())[0] > -0.1 && extremes([found].flat())[1] < 0
        ? undefined
        : found
    channels.push(air === undefined ? channel : withAirAtZero(channel, air))
    levels.push(air === undefined ? undefined : extremes([air].flat()).map((level) => rounded(level, 3)))
    if (air !== undefined) sentences.add(airText(air))
  }
  sentences.forEach((sentence) => log.warn(sentence))
  const summary = [...sentences].join(' ') || 'The open beam was left as it is.'
  if (openBeam) log.record('openBeam', { summary, ...(sentences.size > 0 && { air: levels }) })
  return { ...scan, channels }
}
