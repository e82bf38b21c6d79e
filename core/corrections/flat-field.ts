import { InputError } from '../base/errors'
import { subtractLogarithms } from '../base/logarithms'
import { extremes, median, quantile, rounded, sampleOf, spread, sum } from '../base/numbers'
import { borrowFloats, handBack } from '../base/spare-memory'
import { bandOf } from '../data/scan/crop'
import type { Channel, Rows } from '../data/scan/scan'
import { kindWarning, MIN_COUNTED, stripsOf } from './data-kind'
import { fillGaps } from './fill'

/** A channel as its files hold it. */
export interface RawChannel extends Pick<
  Channel,
  'angles' | 'beam' | 'electronicNoise' | 'exposure' | 'waterMu' | 'waterCorrected' | 'sequential'
> {
  readonly name: string
  readonly rows: number
  readonly columns: number
  readonly kind: 'counts' | 'line-integrals'
  /** The values went through a compression that changes them. */
  readonly lossy?: boolean
  /** A new array, indexed row, column. Given `rows`, a reader may return just those. */
  view(index: number, rows?: Rows): Promise<Float32Array>
  readonly flat?: Float32Array | number
  readonly dark?: Float32Array | number
}

export interface CorrectedChannel extends Channel {
  warnings(): string[]
}

/** A pixel whose open beam is under this share of the usual is dead. */
const DEAD = 1e-3
/** A patch of empty pixels may be the shadow of metal where the line integrals around it are above this. */
const DEEP = 2

const finiteSample = (values: Float32Array) => sampleOf(values, 5000).filter(Number.isFinite)

/** Some values of a few views, and 1 for each pixel that has a signal in any of them. */
async function surveyOf({ angles, view, exposure, columns }: RawChannel, dark: Float32Array) {
  const sample: number[] = []
  const strips: number[][] = []
  const alive = new Uint8Array(dark.length)
  for (const index of spread(angles.length, 4)) {
    const values = await view(index)
    sample.push(...finiteSample(values).map((value) => value / (exposure?.[index] ?? 1)))
    strips.push(stripsOf(values, columns))
    for (let at = 0; at < values.length; at++) if (values[at] > dark[at]) alive[at] = 1
  }
  return { sample, strips, alive }
}

/** Line integrals, and NaN where the signal is no more than `floor`. */
function logarithms(counts: Float32Array, dark: Float32Array, logOpen: Float32Array, shift: number, floor: number) {
  const view = borrowFloats(counts.length)
  for (let at = 0; at < view.length; at++) {
    const signal = counts[at] - dark[at]
    view[at] = signal > floor ? signal : NaN
  }
  subtractLogarithms(view, logOpen, shift)
  return view
}

/** Makes NaN of all that is not finite, and counts it. */
function markFaults(view: Float32Array): number {
  let [faults, sum] = [0, 0]
  // Most views have none, which a sum shows in a third of the time.
  for (let at = 3; at < view.length; at += 4) sum += view[at - 3] + view[at - 2] + (view[at - 1] + view[at])
  for (let at = Number.isFinite(sum) ? view.length & ~3 : 0; at < view.length; at++) {
    if (view[at] - view[at] === 0) continue
    view[at] = NaN
    faults++
  }
  return faults
}

/** Whether counts suit their usual open beam and dark. */
function flatWarnings({ name, kind }: RawChannel, sample: number[], open: number, dark: number): string[] {
  if (kind !== 'counts') return []
  const top = quantile(sample, 0.99)
  if (top - dark > 1.5 * open + (open > 10 ? 3 * Math.sqrt(open) : 0))
    return [`${name} is much brighter (${rounded(top)}) than its flat (${rounded(open + dark)}). Check "flat".`]
  return top - dark < 1e-3 * open ? [`Nothing in ${name} comes near its flat. Check "flat".`] : []
}

/** Of one view. */
interface Tally {
  readonly pixels: number
  readonly dead: number
  readonly starved: number
}

function faultWarnings({ name, angles }: RawChannel, tallies: Tally[]): string[] {
  const total = (key: keyof Tally) => sum(tallies.map((tally) => tally[key]))
  const where = tallies.length < angles.length ? `the ${tallies.length} views read from ${name}` : name
  const some = (key: keyof Tally, one: string, many: string) =>
    total(key) === 0
      ? []
      : [
          `${total(key)} ${total(key) === 1 ? 'pixel' : 'pixels'} (${rounded((100 * total(key)) / total('pixels'), 2)}%) in ${where} ${total(key) === 1 ? one : many}`,
        ]
  return [
    ...some(
      'dead',
      'was dead or not a number, and was filled in from its neighbours.',
      'were dead or not numbers, and were filled in from their neighbours.',
    ),
    ...some(
      'starved',
      'is at or below the noise floor.',
      'are at or below the noise floor. The iterative low-dose methods use such readings as they are, and others raise them.',
    ),
  ]
}

/** Flat and dark correction, with faulty pixels repaired. */
export async function correctedChannel(raw: RawChannel): Promise<CorrectedChannel> {
  const { name, columns, angles, beam, electronicNoise, exposure } = raw
  const perPixel = (value: Float32Array | number) =>
    typeof value === 'number' ? new Float32Array(raw.rows * columns).fill(value) : value
  const dark = perPixel(raw.dark ?? 0)
  const { sample, strips, alive } = await surveyOf(raw, dark)
  if (sample.length === 0) throw new InputError(`${name} holds no numbers, only NaN or infinity.`)
  const counted = raw.kind === 'counts'
  const notes: string[] = []
  const flat = raw.flat ?? (counted ? quantile(sample, 0.99) : undefined)
  if (counted && raw.flat === undefined)
    notes.push(`${name} has no flat, so its brightest pixels (${rounded(flat as number)}) were taken as the open beam.`)

  const openBeam = flat === undefined ? undefined : perPixel(flat).map((value, at) => value - dark[at])
  const usual = openBeam ? quantile(finiteSample(openBeam), 0.75) : 1
  if (!(usual > 0))
    throw new InputError(`The flat of ${name} is no brighter than its dark. Check that they are not swapped.`)
  const usualDark = median(finiteSample(dark))
  const otherKind = kindWarning(raw, { sample, strips }, usual, usualDark)
  notes.push(...(otherKind ? [otherKind] : flatWarnings(raw, sample, usual, usualDark)))
  if (raw.lossy) {
    notes.push(
      `The views in ${name} are JPEG files. Their lossy compression alters fine detail and noise, and the grey values ` +
        'may not be proportional to the signal. Use the scanner’s own files if you have them.',
    )
  }
  const logOpen = openBeam?.map((value) => (value > DEAD * usual && value < Infinity ? Math.log(value) : NaN))
  logOpen?.forEach((value, at) => Number.isNaN(value) && (openBeam![at] = usual))
  const floor = Math.max(usual >= MIN_COUNTED ? 0.5 : 0, electronicNoise / 4)
  const tallies = new Map<number, Tally>()

  /** Some rows as they are stored, their line integrals, and the pixels among them whose reading means nothing. */
  async function read(
    index: number,
    rows: Rows,
  ): Promise<{ stored: Float32Array; view: Float32Array; dead: number[] }> {
    const stored = bandOf(await raw.view(index, rows), columns, rows)
    const [first, factor] = [rows[0] * columns, exposure?.[index] ?? 1]
    const view = counted
      ? logarithms(stored, dark.subarray(first), logOpen!.subarray(first), Math.log(factor), floor)
      : stored
    const faults = markFaults(view)

    const dead: number[] = []
    const signalAt = (at: number) => stored[at] - dark[first + at]
    const empty = (at: number) =>
      counted && Number.isFinite(signalAt(at) + logOpen![first + at]) && signalAt(at) <= floor
    const deepest = (at: number) => Math.log((factor * openBeam![first + at]) / floor)
    // An empty pixel among nearly empty ones is starved, not dead. So is a patch that moves with the object.
    function judge(at: number): void {
      if (!empty(at)) return void dead.push(at)
      const expected = factor * openBeam![first + at] * Math.exp(-view[at])
      const inPatch = (step: number) => empty(at - step) || empty(at + step)
      const shadowed = alive[first + at] && view[at] > DEEP && inPatch(1) && (raw.rows === 1 || inPatch(columns))
      if (floor > 0 && (expected < 12 * floor || shadowed)) view[at] = deepest(at)
      else if (expected - signalAt(at) > 6 * Math.sqrt(expected + electronicNoise ** 2)) dead.push(at)
    }
    if (faults > 0 && !fillGaps(view, columns, judge)) {
      if (rows[1] < raw.rows) return within(await read(index, [0, raw.rows]), rows)
      const [least, most] = extremes(stored)
      // A scan of another kind must still open, to be given its cure.
      if (!(counted && (otherKind || (electronicNoise > 0 && least < most))))
        throw new InputError(`View ${index + 1} of ${name} is blank. Remove it, with its angle.`)
      view.forEach((_, at) => (view[at] = floor > 0 ? deepest(at) : 0))
    }
    if (view.length >= (tallies.get(index)?.pixels ?? 0))
      tallies.set(index, { pixels: view.length, dead: dead.length, starved: faults - dead.length })
    return { stored, view, dead }
  }

  const within = ({ stored, view, dead }: Awaited<ReturnType<typeof read>>, rows: Rows) => ({
    stored: bandOf(stored, columns, rows),
    view: bandOf(view, columns, rows),
    dead: dead.map((at) => at - rows[0] * columns).filter((at) => at >= 0 && at < rows[1] * columns),
  })

  async function counts(index: number, rows: Rows = [0, raw.rows]): Promise<Float32Array> {
    const { stored, view, dead } = await read(index, rows)
    const first = rows[0] * columns
    const expected = (at: number) => (exposure?.[index] ?? 1) * openBeam![first + at] * Math.exp(-view[at])
    for (let at = 0; at < stored.length; at++) stored[at] = counted ? stored[at] - dark[first + at] : expected(at)
    if (counted) for (const at of dead) stored[at] = expected(at)
    return stored
  }

  return {
    ...{ angles, beam, electronicNoise, exposure, waterMu: raw.waterMu, openBeam, counts: openBeam && counts },
    sequential: raw.sequential,
    waterCorrected: raw.waterCorrected,
    async lineIntegrals(index, rows = [0, raw.rows]) {
      const { stored, view } = await read(index, rows)
      if (stored !== view) handBack(stored)
      return view
    },
    warnings: () => [...notes, ...faultWarnings(raw, [...tallies.values()])],
  }
}
