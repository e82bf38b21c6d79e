import { InputError } from '../../base/errors'
import { sameName } from '../../base/names'
import { rounded } from '../../base/numbers'
import type { Acquisition } from '../../data/pet/acquisition'
import type { PetScan } from '../../data/pet/scan'
import { shapeText, sliceCount } from '../../geometry/pet/scanner'
import { formatMoment, HOUR } from '../moments'

/** No patient lies still for longer. */
const LONGEST_SCAN = 4 * HOUR

/** Headers round their times to the second. */
const ROUNDING = 1.5

const stated = (key: keyof Acquisition) => (bed: PetScan) => bed.prompts!.acquisition[key]

/** What the beds of one scan have in common, where their headers give it. */
const SHARED: Record<string, (bed: PetScan) => unknown> = {
  'patient ID': (bed) => bed.origin.attributes.PatientID || stated('patientId')(bed),
  'patient name': (bed) => bed.origin.attributes.PatientName || stated('patientName')(bed),
  scanner: ({ scanner }) => `${scanner.name}, ${scanner.rings} rings of ${scanner.crystals} crystals`,
  'ring size': ({ scanner }) => `${rounded(2 * scanner.radius)} mm across and ${rounded(scanner.ringSpacing)} mm apart`,
  binning: ({ scanner }) => shapeText(scanner),
  'patient position': ({ acquisition }) => acquisition.position,
  nuclide: stated('nuclide'),
  injection: ({ prompts }) => prompts!.acquisition.injection && formatMoment(prompts!.acquisition.injection),
  'dose in MBq': stated('dose'),
  'weight in kg': stated('weight'),
}

export function checkOneScan(beds: readonly PetScan[], name: string): void {
  for (const [label, valueOf] of Object.entries(SHARED)) {
    const values = beds.map((bed) => String(valueOf(bed) ?? ''))
    const first = values.findIndex(Boolean)
    const other = values.findIndex((value) => value && !sameName(value, values[first]))
    if (other < 0) continue
    throw new InputError(
      `${name}: beds ${first + 1} and ${other + 1} are not of one patient and scan. They differ in their ${label}: "${values[first]}" and "${values[other]}". Check which files are named.`,
    )
  }
  for (const [at, { prompts }] of beds.entries()) {
    const first = beds.findIndex((bed) => bed.prompts!.name === prompts!.name)
    if (first < at)
      throw new InputError(
        `${name}: beds ${first + 1} and ${at + 1} both name ${prompts!.name}. Give each its own counts.`,
      )
  }
}

/** Each bed with the one that follows it, when they are sorted by their values. */
function neighbours(values: readonly number[]): [number, number][] {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b])
  return order.slice(1).map((next, at) => [order[at], next])
}

export function checkTimes(starts: readonly number[], durations: readonly number[], name: string): void {
  for (const [first, next] of neighbours(starts)) {
    const pause = starts[next] - starts[first] - durations[first]
    if (pause < -ROUNDING) {
      throw new InputError(
        `${name}: bed ${next + 1} starts at ${rounded(starts[next])} s, before bed ${first + 1} has ended at ${rounded(starts[first] + durations[first])} s. Check their "start" and "duration".`,
      )
    }
    if (pause > LONGEST_SCAN) {
      throw new InputError(
        `${name}: beds ${first + 1} and ${next + 1} were scanned ${rounded(pause / HOUR, 3)} hours apart, so they are not of one scan. Check which files are named, or give each its "start".`,
      )
    }
  }
}

/** Returns a warning for each gap. */
export function checkPlaces(heights: readonly number[], { scanner }: PetScan, name: string): string[] {
  const length = (sliceCount(scanner) * scanner.ringSpacing) / 2
  return neighbours(heights).flatMap(([first, next]) => {
    const [pair, apart] = [`${first + 1} and ${next + 1}`, heights[next] - heights[first]]
    if (apart < 1e-3)
      throw new InputError(`${name}: beds ${pair} are at the same place. Give each its "position", in mm.`)
    if (apart < length / 10)
      return `Beds ${pair} are only ${rounded(apart)} mm apart, though each is ${rounded(length)} mm long. Check that "position" is in mm.`
    return apart > length + 0.5
      ? `Beds ${pair} leave a gap of ${rounded(apart - length, 3)} mm, where the image is 0.`
      : []
  })
}
