import { extremes } from '../../base/numbers'
import type { Attributes } from '../../data/result/origin'
import type { Acquisition } from '../../data/scan/acquisition'
import type { TimePlace } from '../../data/scan/time-place'
import { derivedMapOf } from './derived-maps'
import { keVOf, meaningOf } from './meaning'
import { acquisitionMoment, phaseOf } from './times'
import { codeOf, numberOf, textOf } from './values'

const CONTRAST_PHASES = Object.entries({
  native: 'NATIVE?|UNENHANCED|(NON|PRE|W/?O|WITHOUT)[ _-]?CONTRAST',
  arterial: 'ART|ARTERIAL',
  venous: 'VEN|VENOUS|PORTAL|PORTOVENOUS|PVP?',
  delayed: 'DELAY(ED)?|EXCRETORY|EQUILIBRIUM',
}).map(([name, words]) => [name, new RegExp(`(?<![A-Z])(${words})(?![A-Z])`)] as const)

/** From the headers of a volume's slices. Undefined unless it is CT. */
export function acquisitionOf(headers: readonly Attributes[], time?: TimePlace): Acquisition | undefined {
  const [header] = headers
  if (codeOf(header.Modality) !== 'CT') return undefined
  const moments = headers.flatMap((slice) => acquisitionMoment(slice) ?? [])
  const common = (keyword: string) =>
    headers.every((slice) => slice[keyword] === header[keyword]) ? header[keyword] : undefined
  return {
    study: textOf(header.StudyInstanceUID) || undefined,
    number: numberOf(common('AcquisitionNumber')) || undefined,
    exposure: textOf(common('IrradiationEventUID')) || undefined,
    times: moments.length > 0 ? extremes(moments) : undefined,
    dated: Boolean(header.AcquisitionDate ?? header.AcquisitionDateTime),
    phase: phaseOf(header),
    contrastPhase: CONTRAST_PHASES.find(([, words]) => words.test(codeOf(header.SeriesDescription)))?.[0],
    hasContrast: !/^(|NONE|NO)$/.test(codeOf(header.ContrastBolusAgent)),
    monoenergetic: keVOf(meaningOf(header)) !== undefined,
    derived: derivedMapOf(header)?.name,
    time,
  }
}
