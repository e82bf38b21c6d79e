import { messageOf } from '../../core/base/errors'
import type { Scan } from '../../core/data/scan/scan'
import { hasSameAir, identityOf, isSameSetting } from '../../core/data/scan/scanner-identity'
import type { MatchedPresets } from '../../core/physics/presets'
import { listPresets, type ListedPreset } from './presets'

/** Of several that suit a channel, the newest is taken. A damaged presets file does not stop the scan. */
export function calibrationFor(scan: Scan): { calibration?: MatchedPresets; warnings: string[] } {
  let presets: ListedPreset[]
  try {
    presets = listPresets()
      .filter(({ scanner }) => scanner)
      .reverse()
  } catch (error) {
    return { warnings: [`No calibration was looked for. ${messageOf(error)}`] }
  }
  const warnings = new Set<string>()
  const found = scan.channels.map((_, channel) => {
    const identity = presets.length > 0 && identityOf(scan, channel)
    if (!identity) return undefined
    const alike = presets.filter(({ scanner }) => isSameSetting(scanner!, identity))
    const same = alike.find(({ scanner }) => hasSameAir(scanner!, identity))
    if (!same && alike.length > 0) {
      warnings.add(
        `"${alike[0].name}" was calibrated on such a scanner at ${identity.kVp} kV, but its air scan had another shape, ` +
          'so it is not offered. If the bowtie was changed, calibrate with this one too.',
      )
    }
    return same
  })
  const calibration = { names: found.map((one) => one?.name ?? null), beams: found.map((one) => one?.beam ?? null) }
  return { calibration: found.some(Boolean) ? calibration : undefined, warnings: [...warnings] }
}
