import { InputError, UsageError, type Warn } from '../../base/errors'
import type { Setting, Values } from '../../base/settings'
import type { Recipe } from '../../data/job'
import type { Notes } from '../../data/problem'
import type { ObjectSupport } from '../../data/scan/object-support'
import type { Scan } from '../../data/scan/scan'
import { trajectoryWarnings } from '../../geometry/trajectory'
import { ENGINE_SETTINGS } from '../../methods/shared/engine-settings'
import type { Method } from '../../methods/shared/method'
import { isTruncated } from './extent'

export type EngineSettings = Partial<Values<typeof ENGINE_SETTINGS>>

export function withBeams(scan: Scan, beams: Recipe['beams']): Scan {
  if (!beams) return scan
  if (beams.length !== scan.channels.length) {
    throw new UsageError(
      `This scan has ${scan.channels.length} channels, so it needs as many beams, not ${beams.length}.`,
    )
  }
  return {
    ...scan,
    channels: scan.channels.map((channel, index) => ({ ...channel, beam: beams[index] ?? channel.beam })),
  }
}

/** What limits any reconstruction of this scan. */
export function scanWarnings(scan: Scan, support: ObjectSupport, extended = true): string[] {
  const outcome = extended
    ? 'What lies beyond is estimated, so values may be shifted, most of all near the edge of the image.'
    : 'Expect a bright rim and shifted values near the edge of the image.'
  return [
    ...trajectoryWarnings(scan.geometry, scan.channels[0].angles),
    ...(isTruncated(scan, support) ? [`The object reaches past the side of the detector. ${outcome}`] : []),
  ]
}

/** The scan with the channels that the method should see. */
export function withChannels(whole: Scan, method: Method, settings: EngineSettings, { warn, chose }: Notes): Scan {
  let scan = whole
  if (!method.spectral) {
    const { channel = 1 } = settings
    const count = whole.channels.length
    if (channel > count) throw new UsageError(`There is no channel ${channel}: this scan has ${count}.`)
    if (count > 1 && settings.channel === undefined) {
      warn(
        `This scan has ${count} channels, and ${method.name} uses only one: the first. The setting "channel" chooses another.`,
      )
    }
    chose({ channel })
    scan = { ...whole, channels: [whole.channels[channel - 1]] }
  }
  const refusal = method.refusal?.(scan)
  if (refusal) throw new InputError(refusal)
  return scan
}

/** The corrections that a scanner's images can take. They have no detector, and are in HU already. */
export const IMAGE_CORRECTIONS: readonly string[] = ['linearise', 'metal', 'metalThreshold']

/** The settings less those that a scan projected from images has no use for. */
export function settingsFor(scan: Scan, given: EngineSettings, warn: Warn): EngineSettings {
  if (!scan.projectedFrom) return given
  const unused = Object.entries<Setting>(ENGINE_SETTINGS).filter(
    ([key, { group }]) => group && !IMAGE_CORRECTIONS.includes(key),
  )
  for (const [key, setting] of unused) {
    const value = given[key as keyof EngineSettings]
    if (value !== false && value !== setting.default)
      warn(`“${setting.label}” needs raw projections, so it was left out.`)
  }
  return { ...given, ...Object.fromEntries(unused.map(([key]) => [key, undefined])) }
}
