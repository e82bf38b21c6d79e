import { listed } from '../../base/names'
import { rounded, sum } from '../../base/numbers'
import { readMeasured, NoCounts } from '../../corrections/pet/measured'
import { factorsHold, type PetScan } from '../../data/pet/scan'
import { formatMoment } from '../../formats/moments'
import { centralBinSize, mashing, planeCount, shapeText } from '../../geometry/pet/scanner'
import { STORED_FRAMES } from '../../methods/pet/time-settings'
import type { Fact } from '../summary'
import { gathered } from './part-warnings'
import { timingOf } from './quantify'
import { isFramed, partsOf } from './time-frames'
import { petWarnings } from './warnings'

const ATTENUATION = { map: 'From a map', ct: 'From CT', transmission: 'From blank and transmission scans' }

const seconds = (time?: number) => time && `${rounded(time)} s`

function timingText({ timeOfFlight, prompts }: PetScan): string | undefined {
  if (!timeOfFlight) return prompts?.timing && 'Not used'
  const { resolution, bins, width } = timeOfFlight
  const times =
    prompts?.events?.binned === false
      ? `a window of ${rounded(bins * width)} ps`
      : `${bins} bins of ${rounded(width)} ps`
  return `${rounded(resolution)} ps resolution, ${times}`
}

function factsOf(scan: PetScan, counts?: { prompts: number; background: number }): Fact[] {
  const { scanner, acquisition, prompts, attenuation } = scan
  const { nuclide, halfLife, dose, injection, weight, calibration } = acquisition
  const binning = [
    `${rounded(centralBinSize(scanner))} mm bins`,
    scanner.binSize ? 'arc-corrected' : 'not arc-corrected',
    mashing(scanner) > 1 && `views mashed by ${mashing(scanner)}`,
  ]
  const tracer = [
    nuclide ?? (halfLife && `half-life ${seconds(halfLife)}`),
    dose && `${rounded(dose)} MBq`,
    injection !== undefined && `injected ${formatMoment(injection)}`,
  ]
  const facts = {
    Scanner: `${scanner.name}: ${scanner.rings} rings of ${scanner.crystals} crystals, ${rounded(2 * scanner.radius)} mm across`,
    Data: prompts?.listMode ? 'PET list mode' : prompts ? 'PET sinogram' : 'PET transmission scan',
    Sinogram: shapeText(prompts?.scanner ?? scanner),
    'Summed into': prompts && prompts.scanner !== scanner && shapeText(scanner),
    Binning: binning.filter(Boolean).join(', '),
    'Time of flight': timingText(scan),
    Prompts: counts && Math.round(counts.prompts).toLocaleString('en'),
    Background:
      counts?.background &&
      `${rounded((100 * counts.background) / counts.prompts, 3)}% of the prompts (${[...(scan.delayeds ? ['randoms from delayeds'] : []), ...scan.background.map(({ label }) => label)].join(', ')})`,
    Duration: seconds(sum((scan.beds ?? prompts?.frames ?? [scan]).map((part) => part.acquisition.duration ?? 0))),
    Frames: prompts?.frames?.length.toString(),
    Beds:
      scan.beds && `${scan.beds.length}, at ${listed(scan.beds.map(({ isocentre }) => `${rounded(isocentre[2])}`))} mm`,
    Tracer: tracer.filter(Boolean).join(', '),
    Patient: [acquisition.position ?? 'HFS', weight && `${weight} kg`].filter(Boolean).join(', '),
    Attenuation: attenuation
      ? ATTENUATION[attenuation.kind]
      : scan.efficiencyAttenuates
        ? 'In the multiplicative factors'
        : !factorsHold(scan).attenuation && 'Not corrected',
    'Corrected already': acquisition.applied?.join(', '),
    Unit: prompts && (calibration ? 'Bq/ml' : 'Relative (no calibration)'),
  }
  return Object.entries(facts).flatMap(([label, value]) => (value ? { label, value } : []))
}

/** Of all beds or frames together. */
function countsIn(scan: PetScan, warnings: string[]) {
  const parts = scan.beds ?? (isFramed(scan) ? partsOf(scan, { frames: STORED_FRAMES }, () => {}) : [scan])
  const totals = { prompts: 0, background: 0 }
  const found = parts.map((part) => {
    const own: string[] = []
    try {
      const { lines, added } = readMeasured(part, part.prompts!, (sentence) => own.push(sentence))
      totals.prompts += sum(lines.counts) - added
      totals.background += Math.round(sum(lines.background) - added)
    } catch (error) {
      if (!(error instanceof NoCounts && isFramed(scan))) throw error
      own.push('There are no counts.')
    }
    return own
  })
  warnings.push(...gathered(scan.beds ? 'Bed' : 'Frame', found))
  return totals
}

/** Reads the data, and says what is in them and what looks wrong. A template has only its header's part. */
export function inspectPet(scan: PetScan) {
  const { name, acquisition, prompts } = scan
  const warnings = petWarnings(scan)
  if (prompts?.unreadable) warnings.unshift(prompts.unreadable)
  const counts = prompts && !prompts.unreadable ? countsIn(scan, warnings) : undefined
  const scanner = prompts?.scanner ?? scan.scanner
  return {
    facts: factsOf(scan, counts),
    record: {
      kind: 'scan',
      modality: 'PET',
      name,
      geometry: { ...scanner, planes: planeCount(scanner) },
      acquisition,
      frames: prompts?.frames?.map((frame) => timingOf(frame.acquisition)),
      beds: scan.beds?.map((bed) => ({ position: bed.isocentre[2], ...timingOf(bed.acquisition) })),
      timeOfFlight: scan.timeOfFlight,
      ...counts,
      warnings,
    },
  }
}
