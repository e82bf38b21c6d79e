import type { Warn } from '../base/errors'
import type { CorrectionRecord } from '../data/result/result'
import { openBeamIn, type Channel } from '../data/scan/scan'

/** Where corrections say what they did. */
export interface Log {
  readonly warn: Warn
  /** Goes to the report's `corrections`, under the name of the setting. A function is called once the job is done. */
  record(setting: string, record: CorrectionRecord | (() => CorrectionRecord)): void
}

/**
 * A channel in which `replace` changes some line integrals, in place. Their counts follow, but for those at or below
 * zero, which are no fault of the detector's, unless `all` is set.
 */
export function withReplaced(
  channel: Channel,
  replace: (integrals: Float32Array, view: number) => unknown,
  { all = false } = {},
): Channel {
  async function lineIntegrals(view: number): Promise<Float32Array> {
    const values = await channel.lineIntegrals(view)
    await replace(values, view)
    return values
  }
  async function counts(view: number): Promise<Float32Array> {
    const [values, before] = [await channel.counts!(view), await channel.lineIntegrals(view)]
    const [after, open] = [before.slice(), openBeamIn(channel, view)!]
    await replace(after, view)
    for (let at = 0; at < values.length; at++)
      if (after[at] !== before[at] && (all || values[at] > 0)) values[at] = open[at] * Math.exp(-after[at])
    return values
  }
  return { ...channel, lineIntegrals, counts: channel.counts && counts }
}
