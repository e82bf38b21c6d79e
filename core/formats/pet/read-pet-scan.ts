import type { PetScan } from '../../data/pet/scan'
import { heldScanner, checkSameBins } from '../../data/pet/sinogram'
import { baseName, type Files, type SourceFile } from '../files'
import { scanNameOf } from '../scans/scan-format'
import { jsonIn } from '../text/json'
import { withoutApplied } from './applied-corrections'
import { readAttenuation, type OpenImage } from './attenuation-file'
import { readBeds } from './beds'
import { readCorrections } from './correction-files'
import { Header } from './interfile'
import { checkSameBed, studyOf } from './same-scan'
import { isBare, ScanFiles } from './scan-files'
import { acquisitionWith, parsePetScanFile, fieldsOf, asksForEstimate, type PetScanFile } from './scan-schema'
import { checkedDuration } from './scan-timing'

export async function readPetScan(files: Files, source: SourceFile, openImage: OpenImage): Promise<PetScan> {
  const read = (file: PetScanFile, mapsSpanBeds = false, warnings: string[] = []) =>
    scanOf({ files, source, openImage, mapsSpanBeds }, file, warnings)
  if (isBare(source)) return read({ prompts: baseName(source.name) })
  const fields = fieldsOf(jsonIn(source))
  if (fields.beds !== undefined) return readBeds(fields, source.name, read)
  const { file, warnings } = parsePetScanFile(fields, source.name)
  return read(file, false, warnings)
}

interface Context {
  readonly files: Files
  readonly source: SourceFile
  readonly openImage: OpenImage
  /** Its maps are of the whole body, and so of no one bed position. */
  readonly mapsSpanBeds: boolean
}

async function scanOf(
  { files, source, openImage, mapsSpanBeds }: Context,
  stated: PetScanFile,
  warnings: string[],
): Promise<PetScan> {
  const warn = (sentence: string) => void warnings.push(sentence)
  const opener = new ScanFiles(files, source, stated.timeOfFlight ?? {}, warn)
  const header = opener.header(stated.events?.scanner ?? stated.prompts ?? stated.transmission!)
  const main = stated.events ? await opener.table(stated.events, header) : opener.sinogram(header)
  const prompts = stated.events || stated.prompts ? main : undefined
  const file = prompts ? withoutApplied(stated, prompts, warn) : stated
  // Siemens' words come at a span of 1, whereas the header beside a table was chosen for it.
  const scanner = heldScanner(main, main.listMode && !file.events)
  const duration = checkedDuration(main, file.duration, warn)
  const acquisition = acquisitionWith(main.acquisition, { ...file, duration })
  const corrections = readCorrections(opener, file, { header, sinogram: main, scanner })

  const ofThisBed = (other: Header) => {
    if (!mapsSpanBeds) checkSameBed(header, other, warn)
    return other
  }
  const [map, couch, ct] = [file.attenuationMap, file.couchMap, file.ct].map((given) => given && opener.path(given))
  const { isocentre } = file
  const placed = await readAttenuation({ files, openImage, map, couch, ct, acquisition, isocentre, ofThisBed, warn })
  let attenuation: PetScan['attenuation'] = placed.attenuation
  if (file.blank && file.transmission) {
    const blank = opener.sinogram(opener.header(file.blank))
    const transmission = prompts ? opener.sinogram(ofThisBed(opener.header(file.transmission))) : main
    checkSameBins(transmission, blank)
    attenuation = { kind: 'transmission', blank, transmission }
  }
  const isCorrected = corrections.efficiencyAttenuates || (prompts && acquisition.applied?.includes('attenuation'))
  const attributes = studyOf(header, placed.origin?.attributes ?? {}, warn)
  return {
    name: file.name || scanNameOf(source.name),
    scanner,
    acquisition,
    prompts,
    ...corrections,
    asksForScatter: asksForEstimate(file),
    attenuation: isCorrected ? undefined : attenuation,
    isocentre: placed.isocentre,
    ctSeries: placed.ctSeries,
    origin: { attributes, simulated: file.simulated },
    warnings: [...new Set(warnings)],
  }
}
