import { InputError, UsageError } from '../../base/errors'
import { withWaterCurve } from '../../corrections/water-curve'
import type { Recipe } from '../../data/job'
import type { Notes } from '../../data/problem'
import { objectSupportOf } from '../../data/scan/object-support'
import { remembered } from '../../data/scan/sample'
import type { Scan } from '../../data/scan/scan'
import { isTomosynthesis } from '../../geometry/field-of-view'
import type { Method } from '../../methods/shared/method'
import { lacksFilters } from '../../physics/typical-beam'
import type { EngineSettings, CtJob } from './ct-job'
import { withTypicalBeams, beamConflicts } from './scan-beams'
import { checkGeometry, restated } from './stated'
import { alignedScan, wholeScan } from './whole-scan'

/** A beam that the user chose is whole: one with no filters has none. */
export function withBeams(scan: Scan, beams: Recipe['beams']): Scan {
  if (!beams) return scan
  if (beams.length !== scan.channels.length) {
    throw new UsageError(
      `This scan has ${scan.channels.length} channels, so it needs as many beams, not ${beams.length}.`,
    )
  }
  const chosen = beams.map((beam) => (beam && lacksFilters(beam) ? { ...beam, filters: [] } : beam))
  return {
    ...scan,
    roughBeam: scan.roughBeam && !chosen.every(Boolean),
    channels: scan.channels.map((channel, index) => ({ ...channel, beam: chosen[index] ?? channel.beam })),
  }
}

/** The scan with the channels that the method should see. */
function withChannels(whole: Scan, method: Method, settings: EngineSettings, { warn, chose }: Notes): Scan {
  let scan = whole
  if (!method.spectral) {
    const { channel = 1 } = settings
    const count = whole.channels.length
    if (channel > count) throw new UsageError(`There is no channel ${channel}: this scan has ${count}.`)
    if (count > 1 && settings.channel === undefined) {
      warn(
        `This scan has ${count} channels, and "${method.title}" uses only one: the first. The setting "channel" chooses another.`,
      )
    }
    chose({ channel })
    scan = { ...whole, channels: [whole.channels[channel - 1]] }
  }
  const refusal = method.refusal?.(scan)
  if (refusal) throw new InputError(refusal)
  return scan
}

/** A scan at each stage before any part of it is cut out. */
export interface PreparedScan {
  /** As it was read, with the user's kind and direction. */
  readonly source: Scan
  /** With the user's beams or typical ones, and the channels that the method sees. */
  readonly selected: Scan
  /** With its axis and roll, still in the columns of its files. */
  readonly aligned: Scan
  /** Cropped, and with air at 0. */
  readonly whole: Scan
  /** The line integral of a typical ray. It comes from all of the scan, so that a few slices read as they do in the whole. */
  typical(): Promise<number>
}

/** What is done to all of a scan, whatever part of it is to be reconstructed. */
export async function prepareScan({ method, recipe, settings, notes }: CtJob, read: Scan): Promise<PreparedScan> {
  const source = await restated(read, settings, notes)
  const selected = withTypicalBeams(withChannels(withBeams(source, recipe.beams), method, settings, notes), notes.warn)
  beamConflicts(source, recipe.beams).forEach((sentence) => notes.warn(sentence))
  const aligned = await alignedScan(selected, settings, notes)
  const levelled = await wholeScan(aligned, settings, notes)
  await checkGeometry(aligned, levelled, settings, notes)
  // A water curve is mostly scatter, which must not be taken away twice.
  const curved = levelled.channels.map((channel) => withWaterCurve(channel, levelled.geometry.columns))
  const whole = settings.scatter ? levelled : { ...levelled, channels: curved }
  if (settings.metal && isTomosynthesis(whole.geometry, whole.channels[0].angles))
    throw new InputError('A narrow arc cannot show where metal lies. Switch metal correction off.')
  const key = ['support', settings.crop, settings.openBeam]
  const typical = async () => (await remembered(selected.channels[0], key, () => objectSupportOf(whole))).typical
  return { source, selected, aligned, whole, typical }
}
