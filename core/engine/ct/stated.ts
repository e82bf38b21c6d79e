import { UsageError } from '../../base/errors'
import { rounded } from '../../base/numbers'
import { aligned } from '../../corrections/axis'
import { findContradiction, type Contradiction, type Remember } from '../../corrections/axis/contradiction'
import { turnedOtherWay } from '../../corrections/axis/estimate'
import type { Log } from '../../corrections/correction'
import { withCure } from '../../data/result/cure'
import { remembered } from '../../data/scan/sample'
import type { DataKind, Scan } from '../../data/scan/scan'
import type { Geometry } from '../../geometry/geometry'
import type { EngineSettings } from './ct-job'

// What a file or the user states of a scan: the settings that overrule it, and its check against the views.

async function ofKind(scan: Scan, kind: DataKind, log: Log): Promise<Scan> {
  if (!scan.readAs) throw new UsageError(`${scan.name} was not read from a file, so the setting kind does not apply.`)
  const read = await scan.readAs(kind)
  log.record('kind', { summary: `The stored values were read as ${kind.replace('-', ' ')}.` })
  return { ...read, channels: read.channels.map((channel, at) => ({ ...channel, beam: scan.channels[at].beam })) }
}

/** An axis that was estimated is estimated again. */
async function reversed(scan: Scan, log: Log): Promise<Scan> {
  log.record('reverse', { summary: 'The angles were taken to run the other way from the first view.' })
  const channels = scan.channels.map((channel) => turnedOtherWay(channel, scan.channels[0].angles[0]))
  if (!scan.alignment) return { ...scan, channels }
  const found = await remembered(channels[0], 'reversed', () => aligned(channels[0], scan.geometry))
  const renewed = (sentence: string) => (sentence === scan.alignment!.summary ? found.alignment.summary : sentence)
  return { ...scan, ...found, channels, warnings: () => scan.warnings().map(renewed) }
}

/** The scan as it would have been read, had its file stated the user's kind and direction. */
export async function restated(source: Scan, { kind, reverse }: EngineSettings, log: Log): Promise<Scan> {
  const scan = kind ? await ofKind(source, kind, log) : source
  return reverse ? reversed(scan, log) : scan
}

function warningOf({ otherWay, column, roll }: Contradiction, stated: Geometry, reverse: boolean): string {
  const sentences = [
    otherWay &&
      `The direction of rotation seems to be wrong, which smears all that lies off the axis: opposite rays agree ${rounded(Math.sqrt(Math.min(otherWay, 1e4)), 2)} times better the other way. ` +
        'Mirrored views look the same, so check left and right afterwards.',
    column !== undefined &&
      `The views put the rotation axis at column ${column}, not at ${rounded(stated.centre[0], 6)}. A wrong axis doubles every edge.`,
    roll !== undefined &&
      `The views show the detector rolled by ${roll}°, not by ${stated.roll ?? 0}°. That doubles edges in the top and bottom slices.`,
  ]
  return withCure(sentences.filter(Boolean).join(' '), {
    ...(otherWay && { reverse: !reverse }),
    ...(column !== undefined && { axis: column }),
    ...(roll !== undefined && { roll }),
  })
}

/** Warns where the views contradict the direction, axis or roll. `whole` is `scan` cropped, with air at 0. */
export async function checkGeometry(scan: Scan, whole: Scan, settings: EngineSettings, log: Log): Promise<void> {
  const { axis, roll, reverse = false, crop, openBeam } = settings
  // A scan that was computed here has its geometry by construction.
  if (!scan.readAs && axis === undefined && roll === undefined && !reverse) return
  const remember: Remember = (key, find) => remembered(scan.channels[0], ['fit', key, reverse, crop, openBeam], find)
  const found = await remember([scan.geometry.centre, scan.geometry.roll], () =>
    findContradiction(whole.channels[0], whole.geometry, remember),
  )
  if (!found) return
  const cropped = scan.geometry.centre[0] - whole.geometry.centre[0]
  const column = found.column === undefined ? undefined : Number((found.column + cropped).toFixed(2))
  log.warn(warningOf({ ...found, column }, scan.geometry, reverse))
}
