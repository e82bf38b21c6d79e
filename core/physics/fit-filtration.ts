import { InputError } from '../base/errors'
import { rounded, sum } from '../base/numbers'
import { attenuation } from './attenuation'
import type { Beam, Filter, Table } from './beam'
import { beamSpectrum } from './beam-spectrum'
import { LOWEST_KEV } from './elements'
import { findMaterial } from './materials'
import { halfValueLayer } from './spectrum'

export interface FiltrationFit {
  readonly beam: Beam
  /** mm of aluminium; negative where some was taken away. */
  readonly addedAl: number
}

const MAX_ADDED = 50

/** An imported spectrum has filtration of its own, of which a little can be undone. */
const MAX_UNDONE = 3

/** Undoing a filter would otherwise blow up the noise in a measured spectrum's empty bins. */
const MAX_GAIN = 100

function isAluminium({ material, density }: Filter): boolean {
  const [found, aluminium] = [findMaterial(material, density), findMaterial('Al')]
  return found.name === aluminium.name && found.density === aluminium.density
}

const aluminiumIn = ({ filters = [] }: Beam): number => sum(filters.filter(isAluminium).map(({ mm }) => mm))

/** The least and the most mm of aluminium that `withAluminium` can add. */
export const aluminiumRange = (beam: Beam): [number, number] => [
  -aluminiumIn(beam) - (beam.spectrum ? MAX_UNDONE : 0),
  MAX_ADDED,
]

const unfiltered = (spectrum: Table, mm: number): Table =>
  spectrum
    .filter(([keV, photons]) => keV >= LOWEST_KEV && photons > 0)
    .map(([keV, photons]) => [keV, photons * Math.min(Math.exp(attenuation('Al', keV) * mm), MAX_GAIN)])

/** The beam with more or less aluminium, all of it in one last filter, to the micrometre. */
export function withAluminium(beam: Beam, added: number): Beam {
  const mm = Math.round(1000 * (aluminiumIn(beam) + added)) / 1000
  const others = (beam.filters ?? []).filter((filter) => !isAluminium(filter))
  if (mm > 0) return { ...beam, filters: [...others, { material: 'Al', mm }] }
  return { ...beam, filters: others, ...(beam.spectrum && mm < 0 && { spectrum: unfiltered(beam.spectrum, -mm) }) }
}

/** Adds or removes aluminium until the central ray has a measured half-value layer, in mm of aluminium. */
export function fitHalfValueLayer(beam: Beam, measured: number): FiltrationFit {
  const layerWith = (added: number) => halfValueLayer(beamSpectrum(withAluminium(beam, added)))
  let [low, high] = aluminiumRange(beam)
  const [least, most] = [layerWith(low), layerWith(high)]
  if (!(measured >= least && measured <= most)) {
    throw new InputError(
      `Aluminium can give this beam a half-value layer from ${rounded(least, 3)} to ${rounded(most, 3)} mm, ` +
        `not ${measured} mm. Check the measurement, the tube voltage and the other filters.`,
    )
  }
  while (high - low > 5e-4) {
    const middle = (low + high) / 2
    if (layerWith(middle) < measured) low = middle
    else high = middle
  }
  const addedAl = Math.round(500 * (low + high)) / 1000
  return { beam: { ...withAluminium(beam, addedAl), waterCurve: undefined }, addedAl }
}
