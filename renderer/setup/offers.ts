import { protocolsFor, type Protocol } from '../../core/engine/protocols/offers'
import type { Input, ScanDescription } from '../../electron/shared/state'

const NO_PARTNER = 'Open a second CT series of this patient, at another energy.'

/** The patient's other CT series that `decompose` could pair with this one, those of the same study first. */
function partnersOf(input: Input, all: readonly Input[]): Input[] {
  const own = input.scan?.series
  const elsewhere = ({ scan }: Input) => Number(scan?.series?.study !== own?.study)
  const fits = ({ id, scan }: Input) =>
    id !== input.id &&
    scan?.series?.energy !== undefined &&
    scan.series.patientKey === own?.patientKey &&
    (scan.series.energy !== own.energy || own.energy === '')
  return own?.energy === undefined ? [] : all.filter(fits).sort((a, b) => elsewhere(a) - elsewhere(b))
}

/** What can be done with a scan, given the other scans that are open and the user's own protocols. */
export function offersFor(input: Input, scan: ScanDescription, all: readonly Input[], saved: readonly Protocol[]) {
  const partners = partnersOf(input, all)
  const methods = scan.methods.map((method) =>
    method.name === 'decompose' && partners.length === 0 ? { ...method, refusal: NO_PARTNER } : method,
  )
  return { partners, methods, protocols: protocolsFor({ ...scan, methods }, saved) }
}
