import { InputError } from '../base/errors'
import { degrees, extremes, range, sum } from '../base/numbers'
import { fanAngle, type Geometry } from '../geometry/geometry'
import { attenuations } from './attenuation'
import type { Beam } from './beam'
import { bowtieLayer, signalSpectrum } from './beam-spectrum'
import { compressed } from './compress'
import { asMaterial, findMaterial, type MaterialLike } from './materials'
import { normalised } from './spectrum'

/** A ray's signal over its open beam is the sum over k of weight k * exp(-line integral at energy k). */
export interface DetectedSpectrum {
  /** keV, rising. */
  readonly energies: Float64Array
  /** Rows of `weights`: one for each detector column behind a bowtie, else one for all. */
  readonly columns: number
  /** Indexed column, energy. None is negative, and each row sums to 1. */
  readonly weights: Float64Array
  /** Each row's signal with nothing in the beam, relative to the strongest. */
  readonly openSignal: Float64Array
}

export interface DetectedOptions {
  /** What the rays may cross besides water, bone and aluminium: iodine, unless given. Their edges are kept sharp. */
  readonly materials?: readonly MaterialLike[]
}

const COMMON_MATERIALS = ['water', 'bone', 'Al']

/** The spectrum as each detector column weights it, at a few energies that all columns share. */
export function detectedSpectrum(beam: Beam, geometry: Geometry, options: DetectedOptions = {}): DetectedSpectrum {
  const { materials = ['iodine'] } = options
  const { bowtie, ...plain } = beam
  const layerAt = bowtie && bowtieLayer(bowtie)
  const thickness = layerAt ? range(geometry.columns).map((at) => layerAt(degrees(fanAngle(geometry, at))).mm) : [0]
  const [thinnest, thickest] = extremes(thickness)
  const filters = [...(beam.filters ?? []), ...(layerAt ? [{ ...layerAt(0), mm: thinnest }] : [])]
  const shaper = bowtie && { material: findMaterial(bowtie.material, bowtie.density), mm: thickest - thinnest }

  // The rest of the bowtie is one more material in the ray's way, so the same nodes serve every column.
  const { energies, fluence } = compressed(signalSpectrum({ ...plain, filters }), {
    materials: [...COMMON_MATERIALS, ...materials].map(asMaterial),
    bowtie: shaper,
  })
  const mu = shaper && attenuations(shaper.material, energies)
  const rows = thickness.map((mm) => fluence.map((weight, k) => weight * Math.exp(-(mu?.[k] ?? 0) * (mm - thinnest))))
  const openSignal = Float64Array.from(rows, sum)
  if (openSignal.includes(0)) throw new InputError("No photons pass the bowtie's edge. Check its material and profile.")
  const weights = new Float64Array(rows.length * energies.length)
  rows.forEach((row, column) => weights.set(normalised(row), column * energies.length))
  return { energies, columns: rows.length, weights, openSignal }
}

/** The weights of one detector column. */
export function weightsAt({ energies, columns, weights }: DetectedSpectrum, column: number): Float64Array {
  const first = columns === 1 ? 0 : column * energies.length
  return weights.subarray(first, first + energies.length)
}
