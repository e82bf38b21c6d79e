import * as z from 'zod'
import { InputError, type Warn } from '../../base/errors'
import { extremes, sum, mean } from '../../base/numbers'
import { merged } from '../../data/pet/acquisition'
import { factorsHold, type PetScan } from '../../data/pet/scan'
import { SCANNER_AXES } from '../../geometry/patient-position'
import { formatMoment, parseDateTime } from '../moments'
import { checkedJson, unquotedNumber } from '../text/loose-json'
import { checkOneScan, checkPlaces, checkTimes } from './bed-checks'
import { asksForEstimate, parsePetScanFile, type PetScanFile } from './scan-schema'

type Fields = Readonly<Record<string, unknown>>

const MAX_BEDS = 50

const within = (least: number, most: number, unit: string) => {
  const message = `it must be a number from ${least} to ${most}, in ${unit}`
  return z.preprocess(unquotedNumber, z.number(message).min(least, message).max(most, message)).optional()
}

const LIST = `it must list from 1 to ${MAX_BEDS} beds, each like { "prompts": "bed1.hs", "position": -120 }`
const schema = z.looseObject({
  beds: z
    .array(z.looseObject({ position: within(-5000, 5000, 'mm'), start: within(0, 1e6, 'seconds') }, LIST), LIST)
    .min(1, LIST)
    .max(MAX_BEDS, LIST),
})

const OF_A_BED = [
  'prompts',
  'events',
  'background',
  'randoms',
  'delayeds',
  'scatter',
  'transmission',
  'multiplicative',
  'correctionFactors',
  'additive',
] as const
const OF_ALL = [
  ...['beds', 'ct', 'isocentre', 'patientPosition', 'calibration', 'nuclide', 'halfLife', 'branching'],
  ...['scanTime', 'injectionTime', 'dose', 'weight'],
]

interface Bed {
  readonly position?: number
  readonly start?: number
  /** The keys for all beds, with its own over them. */
  readonly file: PetScanFile
  readonly hasOwnMap: boolean
}

function parseBeds(fields: Fields, name: string, warn: Warn): Bed[] {
  const { beds, ...shared } = checkedJson(schema, fields, name, []).file
  const misplaced = OF_A_BED.find(
    (key) => shared[key] && !(key === 'scatter' && asksForEstimate({ scatter: String(shared[key]) })),
  )
  if (misplaced)
    throw new InputError(`${name}: "${misplaced}" belongs to one bed position. Give it in each of the "beds".`)
  return beds.map(({ position, start, ...own }, index) => {
    const common = OF_ALL.find((key) => key in own)
    if (common) throw new InputError(`${name}: "${common}" holds for every bed. Give it once, outside "beds".`)
    if (own.couchMap && !own.attenuationMap)
      throw new InputError(
        `${name}: a bed’s own "couchMap" needs its own "attenuationMap". Give it once, outside "beds".`,
      )
    const { file, warnings } = parsePetScanFile({ ...shared, ...own }, `${name}, bed ${index + 1}`)
    if (!file.prompts && !file.events) throw new InputError(`${name}, bed ${index + 1}: "prompts" is missing.`)
    warnings.forEach(warn)
    return { position, start, file, hasOwnMap: Boolean(own.attenuationMap ?? own.transmission) }
  })
}

/** The values that the scan file gives for every bed, or nothing if it gives none. */
function givenForAll(beds: readonly Bed[], key: 'position' | 'start', name: string): number[] | undefined {
  const values = beds.flatMap((bed) => bed[key] ?? [])
  if (values.length === 0) return undefined
  if (values.length === beds.length) return values
  throw new InputError(`${name}: some beds give a "${key}" and some do not. Give it for all, or for none.`)
}

/** The moment of the scan's start, and each bed's seconds from then. */
function clockOf(beds: readonly Bed[], headers: readonly PetScan[], name: string, warn: Warn) {
  const durations = headers.map(({ acquisition: { duration } }, index) => {
    if (duration) return duration
    throw new InputError(
      `${name}: bed ${index + 1} does not say how long it was scanned. Give its "duration", in seconds.`,
    )
  })
  const moments = headers.flatMap(({ prompts }) => prompts!.acquisition.scanStart ?? [])
  const earliest = moments.length > 0 ? extremes(moments)[0] : undefined
  let starts = givenForAll(beds, 'start', name)
  starts ??= headers.map(({ prompts }) => {
    const { scanStart = earliest ?? 0, frameStart = 0 } = prompts!.acquisition
    return scanStart - (earliest ?? 0) + frameStart
  })
  if (beds.length > 1 && beds[0].start === undefined && new Set(starts).size === 1) {
    starts = starts.map((start, index) => start + sum(durations.slice(0, index)))
    warn(
      'The beds do not say when each began, so for decay they are taken to follow one another as listed, with no pause. If they did not, give each its "start".',
    )
  }
  checkTimes(starts, durations, name)
  return { starts, scanStart: parseDateTime(beds[0].file.scanTime ?? '') ?? earliest }
}

/** Each bed's distance towards the head from the middle of them all, by the couch's positions in the headers. */
function offsetsInHeaders(headers: readonly PetScan[], name: string, warn: Warn): number[] {
  const inwards = SCANNER_AXES[headers[0].acquisition.position ?? 'HFS'][2][2]
  const heights = headers.map(({ prompts }, index) => {
    const { bedPosition } = prompts!.acquisition
    if (bedPosition !== undefined) return inwards * bedPosition
    throw new InputError(
      `${name}: the header of bed ${index + 1} gives no bed position. Give each bed its "position", in mm.`,
    )
  })
  if (headers.length > 1) {
    warn(
      `The beds are placed by their headers, where a higher bed position is taken to lie nearer the ${inwards > 0 ? 'head' : 'feet'}. If the body is out of order, give each bed its "position".`,
    )
  }
  const [low, high] = extremes(heights)
  return heights.map((height) => height - (low + high) / 2)
}

const withoutImages = (file: PetScanFile): PetScanFile => ({
  ...file,
  ct: undefined,
  attenuationMap: undefined,
  couchMap: undefined,
})

/** A scan file with "beds". `read` opens one as a scan of its own. An image that they share is read once. */
export async function readBeds(
  fields: Fields,
  name: string,
  read: (file: PetScanFile, mapsSpanBeds?: boolean) => Promise<PetScan>,
): Promise<PetScan> {
  const warnings: string[] = []
  const warn = (sentence: string) => void warnings.push(sentence)
  const beds = parseBeds(fields, name, warn)
  const headers: PetScan[] = []
  for (const { file } of beds) headers.push(await read(withoutImages(file)))
  checkOneScan(headers, name)
  const { starts, scanStart } = clockOf(beds, headers, name, warn)
  const scanTime = scanStart === undefined ? undefined : formatMoment(scanStart)

  const positions = givenForAll(beds, 'position', name)
  const { file: sharing } = beds.find(({ hasOwnMap }) => !hasOwnMap) ?? { file: withoutImages(beds[0].file) }
  const [across = 0, down = 0] = sharing.isocentre ?? []
  // An Interfile map has no place of its own, and lies about the middle of the beds.
  const middle = positions && !sharing.ct && ([across, down, mean(extremes(positions))] as [number, number, number])
  const whole = await read({ ...sharing, ...(middle && { isocentre: middle }) }, beds.length > 1)
  const [x, y, centre] = whole.isocentre
  const heights = positions ?? offsetsInHeaders(headers, name, warn).map((offset) => centre + offset)
  checkPlaces(heights, whole, name).forEach(warn)

  const stated = headers.map(({ acquisition }) => acquisition)
  const placed: PetScan[] = []
  for (const [index, { file, hasOwnMap }] of beds.entries()) {
    const bed = await read({ ...(hasOwnMap ? file : withoutImages(file)), scanTime, isocentre: [x, y, heights[index]] })
    placed.push({
      ...bed,
      attenuation: hasOwnMap || factorsHold(bed).attenuation ? bed.attenuation : whole.attenuation,
      ctSeries: whole.ctSeries,
      // One header may give what another leaves out.
      acquisition: {
        ...merged(...stated, bed.acquisition),
        frameStart: starts[index],
        applied: bed.acquisition.applied,
      },
      origin: whole.origin,
    })
  }
  const bare = placed.findIndex((bed) => !factorsHold(bed).attenuation)
  if (bare >= 0 && placed.some((bed) => factorsHold(bed).attenuation))
    throw new InputError(
      `${name}: bed ${bare + 1} has no attenuation, though others have. Give it for all, or for none.`,
    )
  const ofImage = whole.warnings.filter((sentence) => !placed.some((bed) => bed.warnings.includes(sentence)))
  const ofAll = [...warnings, ...ofImage]
  if (placed.length === 1) return { ...placed[0], warnings: [...ofAll, ...placed[0].warnings] }
  return { ...placed[placed.length >> 1], beds: placed, warnings: ofAll }
}
