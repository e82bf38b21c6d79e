import { whyNotOneScan } from '../../core/data/scan/acquisition'
import { protocolsFor, type Protocol } from '../../core/engine/protocols/offers'
import type { Input, ScanDescription } from '../../electron/shared/state'

const NO_PARTNER = 'Open a second CT series of this scan, at another energy.'

/** The series that `decompose` could pair with this one, and why there is none if so. */
function partnersOf(input: Input, all: readonly Input[]): { partners: Input[]; refusal?: string } {
  const own = input.scan?.series
  const atAnotherEnergy = ({ id, scan }: Input) =>
    id !== input.id &&
    scan?.series?.energy !== undefined &&
    scan.series.patientKey === own?.patientKey &&
    (scan.series.energy !== own.energy || own.energy === '')
  const faultOf = ({ scan }: Input) =>
    own?.acquisition && scan?.series?.acquisition && whyNotOneScan(own.acquisition, scan.series.acquisition)
  const others = own?.energy === undefined ? [] : all.filter(atAnotherEnergy)
  const partners = others.filter((other) => !faultOf(other))
  if (partners.length > 0) return { partners }
  const nearest = others.find(({ scan }) => scan?.series?.study === own?.study) ?? others.at(0)
  return {
    partners,
    refusal: nearest ? `This series and “${nearest.name}” ${faultOf(nearest)}. ${NO_PARTNER}` : NO_PARTNER,
  }
}

/** What can be done with a scan, given the other scans that are open and the user's own protocols. */
export function offersFor(input: Input, scan: ScanDescription, all: readonly Input[], saved: readonly Protocol[]) {
  const { partners, refusal } = partnersOf(input, all)
  const methods = scan.methods.map((method) =>
    method.name === 'decompose' ? { ...method, refusal: method.refusal ?? refusal } : method,
  )
  return { partners, methods, protocols: protocolsFor({ ...scan, methods }, saved) }
}
