import type { DisplayWindow } from '../result/auto-window'

/** Colours at even steps from the low end of a scale to the high. */
export const RAMPS = {
  grey: ['#000000', '#ffffff'],
  inverted: ['#ffffff', '#000000'],
  signed: ['#9fdcff', '#2b6fd6', '#000000', '#d6452b', '#ffd59f'],
  hot: ['#500000', '#e02800', '#ffb400', '#ffffe0'],
  green: ['#003c14', '#14b450', '#c8ff96'],
  blue: ['#0a1e64', '#1e82f0', '#b4f0ff'],
  violet: ['#3c0a50', '#c83cdc', '#ffc8ff'],
} as const

export type RampName = keyof typeof RAMPS

export const channelsOf = (colour: string): number[] => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))

export const mixed = (from: readonly number[], to: readonly number[], share: number): number[] =>
  from.map((channel, index) => channel + share * (to[index] - channel))

/** An opaque RGBA pixel for each of 256 levels. */
function tableOf(ramp: RampName): Uint8ClampedArray {
  const stops = RAMPS[ramp].map((stop) => [...channelsOf(stop), 255])
  const table = new Uint8ClampedArray(4 * 256)
  for (let level = 0; level < 256; level++) {
    const place = (level / 255) * (stops.length - 1)
    table.set(mixed(stops[Math.floor(place)], stops[Math.ceil(place)], place % 1), 4 * level)
  }
  return table
}

export interface Colouring extends DisplayWindow {
  readonly ramp: RampName
  /** Given for an overlay, which is clear up to `low` and lets the picture below show through. */
  readonly opacity?: number
}

/** An overlay fades in over this many levels, so that noise about zero does not speckle the picture. */
const FADE_IN = 48

const levelOf = (scaled: number) => (scaled <= 0 ? 0 : scaled >= 255 ? 255 : (scaled + 0.5) | 0)

function cover(pixels: Uint32Array, values: Float32Array, table: Uint32Array, low: number, gain: number): void {
  for (let i = 0; i < values.length; i++)
    if (!Number.isNaN(values[i])) pixels[i] = table[levelOf((values[i] - low) * gain)]
}

/** Colours RGBA pixels by their values. Those whose value is NaN are left as they are. */
export function colour(pixels: Uint8ClampedArray, values: Float32Array, { ramp, low, high, opacity }: Colouring): void {
  const [table, gain] = [tableOf(ramp), 255 / (high - low)]
  if (opacity === undefined)
    return cover(new Uint32Array(pixels.buffer), values, new Uint32Array(table.buffer), low, gain)
  for (let i = 0; i < values.length; i++) {
    const level = levelOf((values[i] - low) * gain)
    if (level === 0) continue
    const share = opacity * Math.min(level / FADE_IN, 1)
    for (let channel = 0, at = 4 * i; channel < 3; channel++, at++) {
      pixels[at] += share * (table[4 * level + channel] - pixels[at])
    }
    pixels[4 * i + 3] = 255
  }
}
