import { isLossy, LOSSY } from './origin'
import type { Result } from './result'

/** A result of lossy images says so in its report, and in the derivation that goes into its files. */
export function markedIfLossy(result: Result): Result {
  const { origin, report, derivation } = result
  if (!isLossy(origin)) return result
  return {
    ...result,
    derivation: `${derivation} The source was compressed with loss.`,
    report: { ...report, lossy: true, warnings: [...new Set([...report.warnings, LOSSY])] },
  }
}
