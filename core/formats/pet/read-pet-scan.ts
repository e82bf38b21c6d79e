import { InputError } from '../../base/errors'
import { sameName } from '../../base/names'
import type { PetScan } from '../../data/pet/scan'
import { heldScanner, checkSameBins } from '../../data/pet/sinogram'
import { asFolder, baseName, folderOf, namesIn, type Files, type SourceFile } from '../files'
import { SCAN_FILE_NAME, scanNameOf } from '../scans/scan-format'
import { jsonIn } from '../text/json'
import { withoutApplied } from './applied-corrections'
import { readAttenuation, type OpenImage } from './attenuation-file'
import { readBeds } from './beds'
import { readCorrections } from './correction-files'
import { Header, isInterfile } from './interfile'
import { isPtd } from './ptd'
import { checkSameBed, studyOf } from './same-scan'
import { isBare, ScanFiles } from './scan-files'
import { acquisitionWith, namesPet, parsePetScanFile, fieldsOf, asksForEstimate, type PetScanFile } from './scan-schema'
import { checkedDuration } from './scan-timing'

const HEADER_NAME = /^[^.].*\.(hs|[ls]\.hdr(\.stir)?)$/i

/** People pick the large file as often as its header. */
function headerFor(files: Files, path: string): string {
  if (!/\.[sl]$/i.test(path)) return path
  const name = baseName(path)
  const header = namesIn(files, folderOf(path)).find((other) =>
    [`${name}.hdr`, name.replace(/s$/i, 'hs')].some((wanted) => wanted !== name && sameName(wanted, other)),
  )
  return folderOf(path) + (header ?? name)
}

/** A .ptd stands for its folder only where it is alone, since it must not hide the images beside it. */
function entryIn(files: Files, folder: string, entries: string[]): string | undefined {
  const isLone = (name: string) =>
    /^[^.].*\.ptd$/i.test(name) && namesIn(files, folder).length + namesIn(files, folder, 'folders').length === 1
  const headers = entries.filter((name) => HEADER_NAME.test(name) || isLone(name))
  return entries.find((name) => SCAN_FILE_NAME.test(name)) ?? (headers.length === 1 ? headers[0] : undefined)
}

/** The PET scan file, Interfile header or .ptd at a path or in a folder. Anything else is left to the readers of CT. */
export function petFileAt(files: Files, path: string): SourceFile | undefined {
  try {
    const entries = files.list(path)
    const entry = entries && entryIn(files, path, entries)
    if (entries && !entry) return undefined
    const file = files.open(entry ? asFolder(path) + entry : headerFor(files, path))
    return (
      /\.json$/i.test(file.name)
        ? namesPet(jsonIn(file))
        : HEADER_NAME.test(baseName(file.name)) || isInterfile(file) || isPtd(file)
    )
      ? file
      : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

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
