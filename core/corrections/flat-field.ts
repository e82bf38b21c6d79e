import { InputError } from '../errors'
import { median, quantile, rounded, spread } from '../numbers'
import type { Channel } from '../scan/scan'
import { fillGaps } from './fill'

/** A channel as its files hold it. */
export interface RawChannel extends Pick<Channel, 'angles' | 'beam' | 'electronicNoise' | 'exposure'> {
  readonly name: string
  readonly rows: number
  readonly columns: number
  readonly kind: 'counts' | 'line-integrals'
  /** A new array, indexed row, column. */
  view(index: number): Promise<Float32Array>
  readonly flat?: Float32Array | number
  readonly dark?: Float32Array | number
}

export interface CorrectedChannel extends Channel {
  warnings(): string[]
}

/** A pixel whose open beam is under this share of the usual is dead. */
const DEAD = 1e-3
/** Open beams below this are no counts but some scaled signal, in which "half a photon" means nothing. */
const LEAST_COUNTED = 100

const sampleOf = (values: Float32Array) =>
  spread(values.length, 5000)
    .map((at) => values[at])
    .filter(Number.isFinite)

async function sampleViews({ angles, view, exposure }: RawChannel): Promise<number[]> {
  const sample: number[] = []
  for (const index of spread(angles.length, 4))
    sample.push(...sampleOf(await view(index)).map((value) => value / (exposure?.[index] ?? 1)))
  return sample
}

function plausibility({ name, kind }: RawChannel, sample: number[], open: number, dark: number): string[] {
  const top = quantile(sample, 0.99)
  if (kind === 'line-integrals') {
    return top > 30
      ? [
          `${name} reaches ${rounded(top)}, far too much for line integrals. If it holds counts, set "kind" to "counts".`,
        ]
      : []
  }
  if (top - dark > 1.5 * open)
    return [`${name} is much brighter (${rounded(top)}) than its flat (${rounded(open + dark)}). Check "flat".`]
  return top - dark < 1e-3 * open
    ? [`Nothing in ${name} comes near its flat. If it holds line integrals, set "kind" to "line-integrals".`]
    : []
}

/** Flat and dark correction, with faulty pixels repaired. */
export async function correctedChannel(raw: RawChannel): Promise<CorrectedChannel> {
  const { name, columns, angles, beam, electronicNoise, exposure } = raw
  const perPixel = (value: Float32Array | number) =>
    typeof value === 'number' ? new Float32Array(raw.rows * columns).fill(value) : value
  const sample = await sampleViews(raw)
  if (sample.length === 0) throw new InputError(`${name} holds no numbers, only NaN or infinity.`)
  const counted = raw.kind === 'counts'
  const notes: string[] = []
  const flat = raw.flat ?? (counted ? quantile(sample, 0.99) : undefined)
  if (counted && raw.flat === undefined)
    notes.push(`${name} has no flat, so its brightest pixels (${rounded(flat as number)}) were taken as the open beam.`)

  const dark = perPixel(raw.dark ?? 0)
  const openBeam = flat === undefined ? undefined : perPixel(flat).map((value, at) => value - dark[at])
  const usual = openBeam ? quantile(sampleOf(openBeam), 0.75) : 1
  if (!(usual > 0))
    throw new InputError(`The flat of ${name} is no brighter than its dark. Check that they are not swapped.`)
  notes.push(...plausibility(raw, sample, usual, median(sampleOf(dark))))
  const logOpen = openBeam?.map((value) => (value > DEAD * usual && value < Infinity ? Math.log(value) : NaN))
  logOpen?.forEach((value, at) => Number.isNaN(value) && (openBeam![at] = usual))
  const floor = usual >= LEAST_COUNTED ? Math.max(0.5, electronicNoise / 4) : 0
  const repaired = new Map<number, number>()

  function toIntegrals(index: number, view: Float32Array): Float32Array {
    const starved = new Set<number>()
    const factor = exposure?.[index] ?? 1
    let faults = 0
    for (let at = 0; at < view.length; at++) {
      const signal = view[at] - dark[at]
      if (counted) view[at] = signal > floor ? logOpen![at] - Math.log(signal / factor) : NaN
      if (view[at] - view[at] === 0) continue
      view[at] = NaN
      faults++
      if (counted && floor > 0 && signal <= floor) starved.add(at)
    }
    repaired.set(index, faults)
    // An empty pixel among nearly empty ones is starved, not dead: it saw less than they did.
    const deepen = (at: number) => {
      if (starved.has(at) && factor * openBeam![at] * Math.exp(-view[at]) < 12 * floor)
        view[at] = Math.log((factor * openBeam![at]) / floor)
    }
    if (faults > 0 && !fillGaps(view, columns, deepen))
      throw new InputError(`View ${index + 1} of ${name} is blank. Remove it, with its angle.`)
    return view
  }

  async function counts(index: number): Promise<Float32Array> {
    const view = await raw.view(index)
    const integrals = toIntegrals(index, view.slice())
    for (let at = 0; at < view.length; at++) {
      const signal = view[at] - dark[at]
      view[at] =
        counted && Number.isFinite(signal + logOpen![at])
          ? signal
          : (exposure?.[index] ?? 1) * openBeam![at] * Math.exp(-integrals[at])
    }
    return view
  }

  return {
    ...{ angles, beam, electronicNoise, exposure, openBeam, counts: openBeam && counts },
    lineIntegrals: async (index) => toIntegrals(index, await raw.view(index)),
    warnings() {
      const faults = [...repaired.values()].reduce((all, count) => all + count, 0)
      const share = rounded((100 * faults) / (repaired.size * raw.rows * columns), 2)
      const where = repaired.size < angles.length ? `the ${repaired.size} views read from ${name}` : name
      return faults === 0
        ? notes
        : [
            ...notes,
            `${faults} pixels (${share}%) in ${where} were dead, empty or not numbers, and were filled in from their neighbours.`,
          ]
    },
  }
}
