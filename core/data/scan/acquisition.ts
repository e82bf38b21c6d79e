import type { TimePlace } from './time-place'

/** What says whether two CT series are one scan at two energies. */
export interface Acquisition {
  readonly study?: string
  readonly number?: number
  readonly exposure?: string
  /** Its first and last slice, in seconds on the scanner's clock. */
  readonly times?: readonly [number, number]
  /** Whether those include the date. */
  readonly dated?: boolean
  /** In per cent of the heartbeat or breath. */
  readonly phase?: number
  /** As its description names it: arterial, venous and so on. */
  readonly contrastPhase?: string
  readonly hasContrast: boolean
  readonly monoenergetic: boolean
  /** What it is, if it was computed from other series and shows no energy: "an iodine map". */
  readonly derived?: string
  readonly time?: TimePlace
}

/** Seconds. Series of one scan differ by rounding. Two voltages may be two spirals, one straight after the other. */
const [SAME_MOMENT, NEXT_SPIRAL] = [1, 15]
const DAY = 86400

/** Zero if most of the shorter falls within the longer. */
export function secondsApart(a: Acquisition, b: Acquisition): number | undefined {
  if (!a.times || !b.times) return undefined
  const [middleA, middleB] = [a.times, b.times].map(([first, last]) => (first + last) / 2)
  const reach = Math.max(a.times[1] - a.times[0], b.times[1] - b.times[0]) / 2
  const between = Math.abs(middleA - middleB)
  const apart = a.dated && b.dated ? between : Math.min(between % DAY, DAY - (between % DAY))
  return apart <= Math.max(reach, SAME_MOMENT) ? 0 : apart
}

const inWords = (seconds: number) =>
  seconds < 120
    ? `${Math.round(seconds)} s`
    : seconds < 7200
      ? `${Math.round(seconds / 60)} min`
      : `${Math.round(seconds / 3600)} h`

/** Completes "A and B ...". Undefined if nothing says that they are different scans. */
export function whyNotOneScan(a: Acquisition, b: Acquisition): string | undefined {
  const differ = (key: keyof Acquisition) => a[key] !== undefined && b[key] !== undefined && a[key] !== b[key]
  if (differ('study')) return 'are acquisitions of different studies'
  const apart = secondsApart(a, b)
  const mayFollow = ![a, b].some(
    ({ monoenergetic, hasContrast, contrastPhase }) =>
      monoenergetic || hasContrast || (contrastPhase ?? 'native') !== 'native',
  )
  if (apart && (!mayFollow || apart > NEXT_SPIRAL)) return `were acquired ${inWords(apart)} apart`
  if (differ('contrastPhase')) return `are of different contrast phases, ${a.contrastPhase} and ${b.contrastPhase}`
  if (differ('phase')) return `are of different phases, ${a.phase}% and ${b.phase}%`
  if (
    a.time &&
    b.time &&
    a.time.by === b.time.by &&
    a.time.count === b.time.count &&
    a.time.index !== b.time.index &&
    !apart
  )
    return `are of different times (${a.time.by} ${a.time.index + 1} and ${b.time.index + 1})`
  // Two tubes may each have a number and an exposure of their own, but monoenergetic series share their scan's.
  const numbersCount = apart === undefined || (a.monoenergetic && b.monoenergetic)
  return numbersCount && (differ('number') || differ('exposure')) ? 'are of different acquisitions' : undefined
}

/** Whether two series can be the energies of a material decomposition. */
export const areEnergyPair = (a: Acquisition, b: Acquisition): boolean =>
  !a.derived && !b.derived && !whyNotOneScan(a, b)
