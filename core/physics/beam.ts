import { rounded } from '../base/numbers'

/** A layer of a named material: an element, a formula with a known density, or a name from the library. */
export interface Filter {
  readonly material: string
  readonly mm: number
  /** g/ml, where the library's is not wanted or it has none. */
  readonly density?: number
}

/** Rows of two numbers, sorted by the first. */
export type Table = readonly (readonly [number, number])[]

/** A channel's `beam` of the scan file, with the tables that it names already read. It is plain JSON. */
export interface Beam {
  readonly kVp?: number
  readonly anode?: 'W' | 'Mo' | 'Rh'
  readonly anodeAngle?: number
  /** (keV, photons), instead of the tube; before `filters` and `bowtie`. */
  readonly spectrum?: Table
  readonly filters?: readonly Filter[]
  /** `profile` is (fan angle in degrees, thickness in mm). */
  readonly bowtie?: { readonly material: string; readonly density?: number; readonly profile: Table }
  readonly detector?: 'energy-integrating' | 'photon-counting'
  /** The lowest and highest keV that are counted. */
  readonly window?: readonly [number, number]
  readonly scintillator?: Filter
  /** (keV, signal for each photon), instead of the ideal detector's. */
  readonly response?: Table
  /** (measured line integral, what to add to it), for what the rest does not explain of a water scan. */
  readonly waterCurve?: Table
}

/** A header may give the voltage as it was measured, not as it was set. */
export const sameVoltage = (a: number, b: number): boolean => Math.abs(a - b) <= 0.01 * a

export function beamText(beam?: Beam): string {
  if (!beam) return 'Not known'
  const filters = (beam.filters ?? []).map((filter) => `${rounded(filter.mm)} mm ${filter.material}`)
  const window = beam.window ? [`${beam.window.join(' to ')} keV`] : []
  return [beam.kVp ? `${beam.kVp} kV` : 'From a table', ...filters, ...(beam.bowtie ? ['bowtie'] : []), ...window].join(
    ', ',
  )
}
