import tables from '../../assets/attenuation.json'
import { energyCurve, type EnergyCurve } from './curve'

export interface Element {
  readonly z: number
  readonly symbol: string
  readonly name: string
  readonly weight: number
  /** g/ml */
  readonly density?: number
  /** keV */
  readonly kEdge: number
}

/** The energies that the tables cover, in keV. */
export const LOWEST_KEV = 1
export const HIGHEST_KEV = 500

export const ELEMENTS: readonly Element[] = tables.elements.map(({ symbol, name, weight, density, kEdge }, index) => ({
  z: index + 1,
  symbol,
  name,
  weight,
  density: density ?? undefined,
  kEdge,
}))

export const elementOf = (symbol: string): Element | undefined => ELEMENTS.find((element) => element.symbol === symbol)

const curves: EnergyCurve[] = []

/** Total attenuation, with coherent scatter, in cm²/g. */
export const elementCurve = ({ z }: Element): EnergyCurve =>
  (curves[z] ??= energyCurve(tables.elements[z - 1].attenuation))

let air: EnergyCurve | undefined

/** The mass energy-absorption coefficient of air, in cm²/g. */
export const airEnergyAbsorption = (keV: number): number => (air ??= energyCurve(tables.airEnergyAbsorption)).at(keV)

/** For each anode, the shells that emit; `lines` are (keV, share of the shell's photons). */
export const ANODE_SHELLS = tables.anodeShells
