import { formatMoment } from '../formats/moments'
import { listed } from '../names'
import { extremes, range, rounded, sum } from '../numbers'
import type { Fact } from '../scan/summary'
import { coverageWarning } from './corrections/attenuation'
import { readMeasured } from './corrections/measured'
import { backgroundHolds, type PetScan } from './scan'
import { centralBinSize, firstPlanes, mashing, planeCount, shapeText } from './scanner'

const ATTENUATION = { map: 'From a map', ct: 'From CT', transmission: 'From blank and transmission scans' }

/** What the headers show to be lacking. */
export function petWarnings(scan: PetScan): string[] {
  const { prompts, attenuation, acquisition, scanner } = scan
  if (!prompts) return [...scan.warnings]
  const lacking = Object.entries({
    attenuation,
    'detector efficiency': scan.efficiency,
    ...backgroundHolds(scan),
  }).flatMap(([name, given]) => (given ? [] : name))
  const found = [
    lacking.length > 0 &&
      `The scan gives no correction for ${listed(lacking, 'or')}. Unless its data are corrected already, the image is not quantitative.`,
    prompts.scanner !== scanner &&
      !prompts.listMode &&
      `The sinogram is too large to hold, so its ${planeCount(prompts.scanner)} planes are summed into ${planeCount(scanner)}.`,
    acquisition.calibration &&
      !acquisition.halfLife &&
      'The scan names no nuclide, so the activity is not corrected for decay or for the share of positrons.',
    attenuation && attenuation.kind !== 'transmission' && coverageWarning(scan, attenuation.volume),
  ]
  return [...scan.warnings, ...found.filter((warning) => typeof warning === 'string')]
}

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

/** The sinograms of the least oblique segment, each indexed view, bin. It reads the data once. */
export function directSinograms({ scanner, prompts, attenuation }: PetScan) {
  const { views, bins, segments } = scanner
  const source = prompts ?? (attenuation?.kind === 'transmission' ? attenuation.transmission : undefined)
  const counts = source && !source.unreadable ? source.read(scanner) : undefined
  const slopes = segments.map(({ least, most }) => Math.abs(least + most))
  const direct = slopes.indexOf(extremes(slopes)[0])
  const [first, stride] = [firstPlanes(scanner)[direct], planeCount(scanner)]
  const plane = (index: number) =>
    Float32Array.from(range(views * bins), (line) => counts?.[line * stride + first + index] || 0)
  return { views, bins, planes: segments[direct].planes, plane }
}
