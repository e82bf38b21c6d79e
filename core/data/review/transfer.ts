import { clamp, range } from '../../base/numbers'
import type { DisplayWindow } from '../result/auto-window'
import type { Unit } from '../result/result'
import { channelsOf, mixed } from './colours'

export interface TransferPoint {
  readonly value: number
  /** The share of light that a hundredth of the volume's diagonal stops. */
  readonly opacity: number
  readonly colour: string
}

/** Rising in value. It is linear between its points and constant beyond them. */
export type Transfer = readonly TransferPoint[]

type Preset = readonly (readonly [value: number, opacity: number, colour: string])[]

// prettier-ignore
const IN_HU: Record<string, Preset> = {
  Bone: [[150, 0, '#b4583c'], [400, 0.6, '#e6c8a0'], [1000, 0.95, '#fffaf0']],
  Skin: [[-600, 0, '#a05a46'], [-200, 0.9, '#e6aa8c'], [600, 0.95, '#fff0dc']],
  'Tissue and bone': [[-400, 0, '#c86450'], [-100, 0.025, '#dc826e'], [200, 0.025, '#dc826e'], [500, 0.8, '#fff5e1']],
  Vessels: [[100, 0, '#8c1414'], [220, 0.45, '#dc3228'], [450, 0.7, '#f5c896'], [900, 0.9, '#ffffff']],
  Lungs: [[-950, 0, '#3c6ea0'], [-750, 0.08, '#78b4dc'], [-450, 0.2, '#f0c8c8'], [-300, 0, '#f0c8c8']],
}

/** By share of the map's own range. */
// prettier-ignore
const IN_ANY_UNIT: Record<string, Preset> = {
  Solid: [[0.3, 0, '#6e7882'], [0.55, 0.9, '#c8d2dc'], [1, 0.95, '#ffffff']],
  Translucent: [[0.15, 0, '#285a96'], [0.5, 0.04, '#5ab4dc'], [1, 0.3, '#ffffff']],
  Hot: [[0.1, 0, '#780000'], [0.5, 0.15, '#f05000'], [1, 0.8, '#ffff96']],
}

/** By name, the usual one first. */
export function transferPresets(unit: Unit, { low, high }: DisplayWindow): Record<string, Transfer> {
  const placed = (presets: Record<string, Preset>, place: (value: number) => number) =>
    Object.entries(presets).map(([name, points]): [string, Transfer] => [
      name,
      points.map(([value, opacity, colour]) => ({ value: place(value), opacity, colour })),
    ])
  const clinical = unit === 'HU' ? placed(IN_HU, (value) => value) : []
  // With no bone in the picture, the bone preset would show nothing.
  if (high < 400) clinical.push(...clinical.splice(0, 1))
  return Object.fromEntries([...clinical, ...placed(IN_ANY_UNIT, (share) => low + share * (high - low))])
}

/** Red, green and blue from 0 to 255, and opacity from 0 to 1. */
export function transferAt(transfer: Transfer, value: number): number[] {
  const next = transfer.findIndex((point) => point.value > value)
  const [from, to] = next < 0 ? [transfer.length - 1, transfer.length - 1] : [Math.max(next - 1, 0), next]
  const span = transfer[to].value - transfer[from].value
  const [a, b] = [from, to].map((at) => [...channelsOf(transfer[at].colour), transfer[at].opacity])
  return mixed(a, b, span > 0 ? clamp((value - transfer[from].value) / span, 0, 1) : 0)
}

/** RGBA from 0 to 1, at even steps from the first point to the last. */
export function transferTable(transfer: Transfer, size: number): Float32Array {
  const [low, high] = [transfer[0].value, transfer[transfer.length - 1].value]
  return Float32Array.from(
    range(size).flatMap((step) =>
      transferAt(transfer, low + ((high - low) * step) / (size - 1)).map((part, at) => (at < 3 ? part / 255 : part)),
    ),
  )
}
