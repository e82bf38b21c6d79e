import { linearised } from '../corrections/linearise'
import { InputError, UsageError } from '../errors'
import { coverageOf } from '../geometry/coverage'
import { isTomosynthesis } from '../geometry/field-of-view'
import type { Recipe } from '../job'
import type { ENGINE_SETTINGS } from '../methods/engine-settings'
import type { Method, Problem } from '../methods/method'
import type { Values } from '../methods/settings'
import { beamIsKnown } from '../physics/beam-spectrum'
import type { Scan } from '../scan/scan'
import type { Shadow } from './shadow'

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
export function scanWarnings({ geometry, channels }: Scan, { truncated }: Shadow): string[] {
  if (isTomosynthesis(geometry, channels[0].angles))
    return [
      'A narrow arc resolves depth poorly. Read the slices parallel to the detector, and take values as relative.',
    ]
  const { arc } = coverageOf(channels[0].angles)
  const warnings: string[] = []
  if (arc < 179) {
    warnings.push(
      `The scan covers only ${arc.toFixed(0)}°, and a complete image needs over 180°. Some edges will be missing, and values are not reliable.`,
    )
  }
  if (truncated)
    warnings.push(
      'The object reaches past the side of the detector. Expect a bright rim and shifted values near the edge of the image.',
    )
  return warnings
}

/** The scan as the method should see it: the right channels, corrected as asked. */
export function prepareScan(
  whole: Scan,
  method: Method,
  settings: EngineSettings,
  { warn, chose }: Pick<Problem, 'warn' | 'chose'>,
): Scan {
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
  if (settings.axis !== undefined)
    scan = { ...scan, geometry: { ...scan.geometry, centre: [settings.axis, scan.geometry.centre[1]] } }
  const refusal = method.refusal?.(scan)
  if (refusal) throw new InputError(refusal)

  if (!settings.linearise) return scan
  if (!scan.channels.every(({ beam }) => beamIsKnown(beam))) {
    throw new InputError(
      'Water correction needs the scan’s spectrum. Give its beam (tube voltage, anode and filters), or use blind-poly.',
    )
  }
  return linearised(scan)
}
