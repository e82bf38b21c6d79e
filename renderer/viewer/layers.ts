import type { DisplayWindow } from '../../core/data/result/auto-window'
import { AIR_HU, huPerUnit } from '../../core/data/result/energies'
import { leadingMap, isDynamic } from '../../core/data/result/frames'
import { kindOf } from '../../core/data/result/labels'
import type { Quantity, Unit } from '../../core/data/result/result'
import { difference, sourceOf } from '../../core/data/review/source'
import type { Job, MapInfo, ResultInfo } from '../../electron/shared/state'
import { shownUnit } from '../format'
import type { NamedSource } from './voxels/tasks'

export type Finished = Job & { readonly result: ResultInfo }

/** Something that can be shown and measured. */
export interface Layer {
  /** Unique among those on show. */
  readonly id: string
  readonly job: string
  /** Its map's, or `ANY_ENERGY`. */
  readonly name: string
  readonly label: string
  readonly kind: Quantity['kind'] | 'difference'
  readonly unit: Unit
  /** Layers of one scale share their window. */
  readonly scale: string
  /** What the automatic window spans. */
  readonly range: DisplayWindow
  readonly source: NamedSource
}

/** No map can have this name. */
export const ANY_ENERGY = 'any energy'

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1)

export function mapLabel({ quantity, name }: MapInfo): string {
  if (quantity.kind === 'concentration') return capital(quantity.material)
  if (quantity.kind === 'fraction') return `${capital(quantity.material)} fraction`
  if (quantity.kind === 'monoenergetic') return `${quantity.keV} keV`
  if (quantity.kind === 'activity') return 'PET'
  if (quantity.kind === 'attenuation') return capital(quantity.effect ?? name)
  return kindOf(quantity)
}

/** The frames of a dynamic result share one window, so that a change in time shows. */
export const scaleOf = ({ name, frame }: MapInfo, unit: Unit): string => `${frame ? 'image' : name} ${unit}`

export const mapLayers = ({ id, result }: Finished): Layer[] =>
  result.maps.map((map, index) => {
    const { name, grid, axes, quantity } = map
    const unit = shownUnit(map.unit, result.marks)
    // In PET the rare high values are what is looked for, so the window leaves room for them.
    const usual = (map.frame ? leadingMap(result.maps) : map).range
    const range = quantity.kind === 'activity' && usual.high > 0 ? { low: 0, high: 2 * usual.high } : usual
    return {
      ...{ id: `${id}/${name}`, job: id, name, label: mapLabel(map), kind: quantity.kind, unit, range },
      scale: unit === 'HU' ? unit : scaleOf(map, unit),
      source: sourceOf({ job: id, map: index, grid, axes }),
    }
  })

/** The maps from which any energy follows; none for a result at one energy. */
export const basisOf = (job: Finished) =>
  mapLayers(job).flatMap((layer, index) => {
    const weights = job.result.maps[index].energyWeights
    return weights ? { layer, weights } : []
  })

export function energyLayer(job: Finished, keV: number): Layer | undefined {
  const terms = basisOf(job).map(({ layer, weights }) => ({
    ...layer.source.terms[0],
    weight: huPerUnit(weights, keV),
  }))
  if (terms.length === 0) return undefined
  return {
    ...{ id: `${job.id}/${ANY_ENERGY}`, job: job.id, name: ANY_ENERGY, label: `${keV} keV`, kind: 'monoenergetic' },
    ...{ unit: 'HU', scale: 'HU', source: { terms, offset: AIR_HU } },
    range: job.result.maps.find(({ unit }) => unit === 'HU')?.range ?? { low: -1000, high: 1000 },
  }
}

/** The layer of another result that is most like this one. */
export function counterpart(job: Finished, { name, unit }: Layer, keV: number): Layer {
  const layers = mapLayers(job)
  const alike = name === ANY_ENERGY ? energyLayer(job, keV) : layers.find((layer) => layer.name === name)
  return (
    alike ?? (isDynamic(job.result.maps) ? layers.at(-1) : layers.find((layer) => layer.unit === unit)) ?? layers[0]
  )
}

export function differenceLayer(after: Layer, before: Layer): Layer {
  const reach = after.unit === 'HU' ? 100 : (after.range.high - after.range.low) / 10
  return {
    ...{ ...after, id: 'difference', label: 'Difference', kind: 'difference', scale: `difference ${after.scale}` },
    range: { low: -reach, high: reach },
    source: difference(after.source, before.source),
  }
}

export const distinct = (layers: readonly Layer[]): Layer[] => [...new Map(layers.map((one) => [one.id, one])).values()]

export const isMaterial = ({ kind }: Layer): boolean => kind === 'concentration' || kind === 'fraction'

/** What no attenuation reads, where the layer holds attenuation. */
export const airOf = ({ kind, unit }: Layer): number | undefined =>
  ['attenuation', 'monoenergetic', 'non-contrast', 'density'].includes(kind) ? (unit === 'HU' ? AIR_HU : 0) : undefined
