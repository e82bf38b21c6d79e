import { protocolsFor, type Protocol } from '../../core/protocols/offers'
import { partnersOf } from '../../electron/shared/job-kinds'
import type { Input, ScanDescription } from '../../electron/session/state'

const NO_PARTNER = 'Open a second CT series of this patient, at another energy.'

/** What can be done with a scan, given the other scans that are open and the user's own protocols. */
export function offersFor(input: Input, scan: ScanDescription, all: readonly Input[], saved: readonly Protocol[]) {
  const partners = partnersOf(input, all)
  const methods = scan.methods.map((method) =>
    method.name === 'decompose' && partners.length === 0 ? { ...method, refusal: NO_PARTNER } : method,
  )
  return { partners, methods, protocols: protocolsFor({ ...scan, methods }, saved) }
}
