import type { PetScan } from '../../data/pet/scan'
import { checkSameBins, type Reader, type Sinogram } from '../../data/pet/sinogram'
import type { Scanner } from '../../geometry/pet/scanner'
import { checkSameScale } from './applied-corrections'
import type { Header } from './interfile'
import { expandNormComponents, holdsNormComponents } from './norm-components'
import { checkSameBed } from './same-scan'
import type { ScanFiles } from './scan-files'
import { asksForEstimate, type PetScanFile } from './scan-schema'
import { timeBinsIn, timeOfFlightOf } from './scan-timing'
import { additiveCounts, factorsIn } from './stir-terms'

/** The counts that the corrections are for, and the binning that they are reconstructed on. */
export interface Counts {
  readonly header: Header
  readonly sinogram: Sinogram
  readonly scanner: Scanner
}

type Corrections = Pick<
  PetScan,
  'efficiency' | 'efficiencyAttenuates' | 'background' | 'delayeds' | 'delayedsSource' | 'timeOfFlight'
>

const BACKGROUNDS = ['background', 'randoms', 'scatter', 'additive'] as const

/** The sinograms that a scan file names beside its counts, each checked against those. */
export function readCorrections(opener: ScanFiles, file: PetScanFile, counts: Counts): Corrections {
  const { warn } = opener
  const prompts = counts.sinogram
  function matching(header: Header): Sinogram {
    const sinogram = opener.sinogram(header)
    checkSameBins(prompts, sinogram, counts.scanner)
    return sinogram
  }
  function ofThisBed(given: string): Header {
    const header = opener.header(given)
    checkSameBed(counts.header, header, warn)
    return header
  }
  function factors(header: Header, inverse: boolean): Reader {
    if (inverse && holdsNormComponents(header)) return (onto) => expandNormComponents(header, onto)
    const sinogram = matching(header)
    if (sinogram.frames) warn(`${sinogram.name} has ${sinogram.frames.length} time frames. Only the first is used.`)
    if (!sinogram.inverse) return header.refuse('list mode is no normalisation')
    return inverse ? sinogram.inverse : factorsIn(sinogram)
  }
  function countsIn(given: string): Sinogram {
    const sinogram = matching(ofThisBed(given))
    checkSameScale(prompts, sinogram, warn)
    return sinogram
  }

  const whole = file.multiplicative ?? file.correctionFactors
  const efficiency = whole
    ? factors(ofThisBed(whole), !file.multiplicative)
    : file.normalisation
      ? factors(opener.header(file.normalisation), true)
      : undefined
  function sourceOf(label: string, given: string): Sinogram {
    if (label !== 'additive') return countsIn(given)
    const term = matching(ofThisBed(given))
    return efficiency ? additiveCounts(term, efficiency) : term
  }
  const parts = BACKGROUNDS.flatMap((label) =>
    file[label] && !(label === 'scatter' && asksForEstimate(file))
      ? { label, source: sourceOf(label, file[label]) }
      : [],
  )
  const sources = parts.map(({ source }) => source)
  const timeOfFlight = file.prompts || file.events ? timeOfFlightOf(prompts, sources, warn) : undefined
  const delayedsSource = file.delayeds ? countsIn(file.delayeds) : undefined
  const hasRandoms = parts.some(({ label }) => label !== 'scatter') || prompts.acquisition.applied?.includes('randoms')
  return {
    efficiency,
    efficiencyAttenuates: Boolean(whole),
    timeOfFlight,
    background: parts.map(({ label, source }) => ({
      label,
      source,
      read: source.read,
      timeBin: timeBinsIn(source, timeOfFlight, warn),
    })),
    delayedsSource,
    delayeds: delayedsSource?.read ?? (hasRandoms || !(file.prompts ?? file.events) ? undefined : prompts.delayeds),
  }
}
