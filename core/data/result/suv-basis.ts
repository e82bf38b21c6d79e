import { rounded } from '../../base/numbers'

type Values = Readonly<Record<string, string | number | undefined>>

/** What an image's SUV rests on, by the names and in the units of its settings. */
export interface SuvBasis {
  readonly values: Values
  /** From the injection to the start of the scan. */
  readonly uptakeMinutes?: number
  /** For each value that the user changed, the header's: empty if it gave none. */
  readonly replaced?: Values
}

const INPUTS: Readonly<Record<string, { name: string; unit?: string; usual?: readonly [number, number] }>> = {
  weight: { name: 'weight', unit: 'kg', usual: [2, 300] },
  height: { name: 'height', unit: 'cm', usual: [40, 230] },
  sex: { name: 'sex' },
  dose: { name: 'dose', unit: 'MBq', usual: [15, 2500] },
  injectionTime: { name: 'injection time' },
  halfLife: { name: 'half-life', unit: 's' },
}

/** A correction for what stayed in the syringe, or for a guessed weight, is smaller than this factor. */
const LARGE_CHANGE = 1.25
const LARGE_SHIFT_MINUTES = 30
const MBQ_PER_MCI = 37
const POUNDS_PER_KG = 2.205

const spoken = (key: string, value: string | number) =>
  `${typeof value === 'number' ? rounded(value, 5) : value} ${INPUTS[key].unit ?? ''}`.trim()

const editsOf = ({ values, replaced = {} }: SuvBasis) =>
  Object.entries(replaced).map(([key, was = '']) => ({ key, was, now: values[key] ?? '', ...INPUTS[key] }))

/** Empty if every input is the header's. */
export function suvEditsText(basis: SuvBasis): string {
  const parts = editsOf(basis).map(
    ({ key, name, was, now }) => `${name} ${spoken(key, now)} (header: ${was === '' ? 'none' : spoken(key, was)})`,
  )
  return parts.length > 0 ? `SUV inputs were edited: ${parts.join(', ')}.` : ''
}

/** Weight, dose and uptake time, and whatever else was edited. */
export function suvCaptions({ values, uptakeMinutes, replaced = {} }: SuvBasis): { text: string; edited: boolean }[] {
  return Object.entries(INPUTS).flatMap(([key, { name }]) => {
    const [value, edited] = [values[key], key in replaced]
    if (key === 'injectionTime' && uptakeMinutes !== undefined)
      return { text: `uptake ${Math.round(uptakeMinutes)} min`, edited }
    if (value === undefined) return []
    if (key === 'weight' || key === 'dose') return { text: spoken(key, value), edited }
    return edited ? { text: `${name} ${spoken(key, value)}`, edited } : []
  })
}

function minutesOfDay(text: string | number): number {
  const [, hours, minutes] = /(\d\d?):(\d\d)/.exec(String(text)) ?? []
  return 60 * Number(hours) + Number(minutes)
}

function isLargeChange(key: string, was: string | number, now: string | number): boolean {
  if (key !== 'injectionTime') return Math.abs(Math.log(Number(now) / Number(was))) > Math.log(LARGE_CHANGE)
  const [before, after] = [was, now].map((text) => /\d{4}-\d\d-\d\d/.exec(String(text))?.[0])
  const apart = Math.abs(minutesOfDay(now) - minutesOfDay(was))
  return Math.min(apart, 24 * 60 - apart) > LARGE_SHIFT_MINUTES || (Boolean(before && after) && before !== after)
}

function likelySlip(key: string, ratio: number): string {
  const isNear = (factor: number) => Math.abs(Math.log(ratio / factor)) < Math.log(LARGE_CHANGE)
  if (key === 'dose' && isNear(1 / MBQ_PER_MCI)) return ` Was it typed in mCi? 1 mCi is ${MBQ_PER_MCI} MBq.`
  return key === 'weight' && isNear(POUNDS_PER_KG) ? ' Was it typed in pounds?' : ''
}

/** A sentence for each typed value that is unusual for a patient, or far from the header's. */
export function suvEditDoubts(basis: SuvBasis): string[] {
  return editsOf(basis).flatMap(({ key, name, usual, was, now }) => {
    const typed = `The ${name} was entered as ${spoken(key, now)}`
    if (was !== '' && isLargeChange(key, was, now))
      return `${typed}, but the header says ${spoken(key, was)}.${likelySlip(key, Number(now) / Number(was))}`
    if (!usual || (Number(now) >= usual[0] && Number(now) <= usual[1])) return []
    return `${typed}. For a patient it is usually ${usual[0]} to ${spoken(key, usual[1])}.`
  })
}

/** The values that are in use, with the header's for those that differ from it. */
export function suvBasis(values: Values, header: Values, uptakeMinutes?: number): SuvBasis {
  const changed = Object.keys(values).filter((key) => String(values[key]) !== String(header[key]))
  return { values, uptakeMinutes, replaced: Object.fromEntries(changed.map((key) => [key, header[key] ?? ''])) }
}

/** How a map of activity becomes body-weight SUV. */
export interface AsSuv {
  /** One for each slice, or one for all. */
  readonly factors: readonly number[]
  readonly basis?: SuvBasis
  readonly warnings?: readonly string[]
}

export const suvGain = ({ factors }: AsSuv, slice: number): number => factors[factors.length > 1 ? slice : 0]
