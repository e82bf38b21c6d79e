import { InputError } from '../../base/errors'
import { sameName } from '../../base/names'
import type { PetScan } from '../../data/pet/scan'
import { heldScanner, checkSameBins, type Sinogram } from '../../data/pet/sinogram'
import { asFolder, baseName, folderOf, namesIn, type Files, type SourceFile } from '../files'
import { SCAN_FILE_NAME, scanNameOf } from '../scans/scan-format'
import { jsonIn } from '../text/json'
import { readAttenuation, type OpenImage } from './attenuation-file'
import { readBeds } from './beds'
import { eventTableOf } from './event-table'
import type { StatedTiming } from './header-timing'
import { Header, isInterfile } from './interfile'
import { listModeOf } from './list-mode'
import { expandNormComponents, holdsNormComponents } from './norm-components'
import { acquisitionWith, asksForEstimate, namesPet, parsePetScanFile, fieldsOf, type PetScanFile } from './scan-schema'
import { checkedDuration, timeOfFlightOf, timeBinsIn } from './scan-timing'
import { sinogramOf } from './sinogram-file'

const BACKGROUNDS = ['background', 'randoms', 'scatter'] as const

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

/** The PET scan file or Interfile header at a path or in a folder. Anything else is left to the readers of CT. */
export function petFileAt(files: Files, path: string): SourceFile | undefined {
  try {
    const entries = files.list(path)
    const headers = entries?.filter((name) => HEADER_NAME.test(name))
    const entry = entries?.find((name) => SCAN_FILE_NAME.test(name)) ?? (headers?.length === 1 ? headers[0] : undefined)
    if (entries && !entry) return undefined
    const file = files.open(entry ? asFolder(path) + entry : headerFor(files, path))
    return (
      /\.json$/i.test(file.name) ? namesPet(jsonIn(file)) : HEADER_NAME.test(baseName(file.name)) || isInterfile(file)
    )
      ? file
      : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

function dataOf(header: Header, timing: StatedTiming): Sinogram {
  if (/nucmed|^nm$/.test(header.word('imaging modality')) || header.word('type of data') === 'tomographic')
    header.refuse('it describes SPECT, and Sinoptic reconstructs PET and CT')
  if (holdsNormComponents(header))
    header.refuse('it is a normalisation file. Name it under "normalisation" in a scan.json, beside the "prompts"')
  if (header.word('PET data type') === 'image')
    header.refuse('it is an image, not a sinogram. Name an attenuation map under "attenuationMap" in a scan.json')
  return header.word('data format') === 'coincidencelist' ? listModeOf(header, timing) : sinogramOf(header, timing)
}

export async function readPetScan(files: Files, source: SourceFile, openImage: OpenImage): Promise<PetScan> {
  const read = (file: PetScanFile, warnings: string[] = []) => scanOf(files, source, openImage, file, warnings)
  if (isBare(source)) return read({ prompts: baseName(source.name) })
  const fields = fieldsOf(jsonIn(source))
  if (fields.beds !== undefined) return readBeds(fields, source.name, read)
  const { file, warnings } = parsePetScanFile(fields, source.name)
  return read(file, warnings)
}

const isBare = ({ name }: SourceFile) => !/\.json$/i.test(name)

async function scanOf(
  files: Files,
  source: SourceFile,
  openImage: OpenImage,
  file: PetScanFile,
  warnings: string[],
): Promise<PetScan> {
  const bare = isBare(source)
  const { timeOfFlight: timing = {} } = file
  const warn = (sentence: string) => warnings.push(sentence)
  const pathOf = (given: string) => files.beside(source.name, given)
  const headerOf = (given: string) => new Header(files, files.open(pathOf(given)))
  const open = (given: string) => {
    const sinogram = dataOf(headerOf(given), timing)
    if (sinogram.unreadable && !bare) throw new InputError(sinogram.unreadable)
    warnings.push(...sinogram.warnings)
    return sinogram
  }
  async function openEvents({ data, scanner, ...choice }: NonNullable<PetScanFile['events']>) {
    const header = headerOf(scanner)
    const template = dataOf(header, timing)
    const table = await eventTableOf(files, { ...choice, path: pathOf(data), header, template, timing })
    warnings.push(...table.warnings)
    return table
  }

  const [binned, blank, transmission] = [file.prompts, file.blank, file.transmission].map((given) =>
    given ? open(given) : undefined,
  )
  const prompts = file.events ? await openEvents(file.events) : binned
  const main = (prompts ?? transmission)!
  // Siemens' words come at a span of 1, whereas the header beside a table was chosen for it.
  const scanner = heldScanner(main, main.listMode && !file.events)
  const matching = (given: string) => {
    const sinogram = open(given)
    checkSameBins(main, sinogram, scanner)
    return sinogram
  }
  function efficiencyOf(given: string): PetScan['efficiency'] {
    const header = headerOf(given)
    if (holdsNormComponents(header)) return (onto) => expandNormComponents(header, onto)
    const { inverse, frames, name } = matching(given)
    if (frames) warn(`${name} has ${frames.length} time frames. Only the first is used.`)
    return inverse ?? header.refuse('list mode is no normalisation')
  }
  if (blank && transmission) checkSameBins(transmission, blank)

  const acquisition = acquisitionWith(main.acquisition, {
    ...file,
    duration: checkedDuration(main, file.duration, warn),
  })
  const paths = { map: file.attenuationMap && pathOf(file.attenuationMap), ct: file.ct && pathOf(file.ct) }
  const { origin, ...placed } = await readAttenuation({
    files,
    openImage,
    ...paths,
    acquisition,
    isocentre: file.isocentre,
    warn,
  })
  const backgrounds = BACKGROUNDS.flatMap((label) =>
    file[label] && !(label === 'scatter' && asksForEstimate(file)) ? { label, ...matching(file[label]) } : [],
  )
  const timeOfFlight = prompts && timeOfFlightOf(prompts, backgrounds, warn)
  const delayedsSource = file.delayeds ? matching(file.delayeds) : undefined
  const corrections = {
    efficiency: file.normalisation ? efficiencyOf(file.normalisation) : undefined,
    background: backgrounds.map((part) => ({
      label: part.label,
      read: part.read,
      source: part,
      timeBin: timeBinsIn(part, timeOfFlight, warn),
    })),
    delayedsSource,
    delayeds: delayedsSource ? delayedsSource.read : file.background || file.randoms ? undefined : prompts?.delayeds,
  }
  return {
    name: scanNameOf(source.name),
    scanner,
    acquisition,
    prompts,
    timeOfFlight,
    ...corrections,
    asksForScatter: asksForEstimate(file),
    ...placed,
    ...(blank && transmission && { attenuation: { kind: 'transmission', blank, transmission } }),
    origin: { attributes: origin?.attributes ?? {}, simulated: file.simulated },
    warnings: [...new Set(warnings)],
  }
}
