import { rounded, sum } from '../../base/numbers'
import { readMeasured } from '../../corrections/pet/measured'
import type { PetScan } from '../../data/pet/scan'
import { formatMoment } from '../../formats/moments'
import { centralBinSize, mashing, planeCount, shapeText } from '../../geometry/pet/scanner'
import type { Fact } from '../summary'
import { petWarnings } from './warnings'

const ATTENUATION = { map: 'From a map', ct: 'From CT', transmission: 'From blank and transmission scans' }

const seconds = (time?: number) => time && `${rounded(time)} s`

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
    Prompts: counts && Math.round(counts.prompts).toLocaleString('en'),
    Background:
      counts?.background &&
      `${rounded((100 * counts.background) / counts.prompts, 3)}% of the prompts (${[...(scan.delayeds ? ['randoms from delayeds'] : []), ...scan.background.map(({ label }) => label)].join(', ')})`,
    Duration: seconds(acquisition.duration),
    Tracer: tracer.filter(Boolean).join(', '),
    Patient: [acquisition.position ?? 'HFS', weight && `${weight} kg`].filter(Boolean).join(', '),
    Attenuation: attenuation ? ATTENUATION[attenuation.kind] : 'Not corrected',
    Unit: prompts && (calibration ? 'Bq/ml' : 'Relative (no calibration)'),
  }
  return Object.entries(facts).flatMap(([label, value]) => (value ? { label, value } : []))
}

/** Reads the data, and says what is in them and what looks wrong. A template has only its header's part. */
export function inspectPet(scan: PetScan) {
  const { name, acquisition, prompts } = scan
  const warnings = petWarnings(scan)
  if (prompts?.unreadable) warnings.unshift(prompts.unreadable)
  const measured =
    prompts && !prompts.unreadable ? readMeasured(scan, prompts, (sentence) => warnings.push(sentence)) : undefined
  const counts = measured && {
    prompts: sum(measured.lines.counts) - measured.added,
    background: Math.round(sum(measured.lines.background) - measured.added),
  }
  const scanner = prompts?.scanner ?? scan.scanner
  return {
    facts: factsOf(scan, counts),
    record: {
      kind: 'scan',
      modality: 'PET',
      name,
      geometry: { ...scanner, planes: planeCount(scanner) },
      acquisition,
      ...counts,
      warnings,
    },
  }
}
