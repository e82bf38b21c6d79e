import { clamp, degrees, extremes, median, radians, range, rounded, sum } from '../base/numbers'
import { fitPolynomial, polynomialAt } from '../base/numerics/polynomial'
import { fanAngle, type Geometry } from '../geometry/geometry'
import { attenuations } from './attenuation'
import type { Beam, Table } from './beam'
import { bowtieLayer, signalSpectrum } from './beam-spectrum'
import { linearCurve } from './curve'
import { normalised, thicknessFor, transmission } from './spectrum'
import { scannerKind } from './typical-beam'

// A profile is (fan angle in degrees, -ln of the open beam as a share of its brightest).

const KNOTS = 61
/** The share of the detector on each side of a knot that is smoothed over. A detector's modules are narrower. */
const REACH = 0.07
/** A smaller fall-off may be the detector's gain. It is that of about 2 mm of aluminium. */
const MIN_FALL = 0.15

/** A parabola through the columns near one, fitted again without those that stray: they are gain, or dead. */
function smoothedAt(values: readonly number[], column: number): number {
  const reach = Math.max(REACH * values.length, 4)
  const near = range(values.length).filter((other) => Math.abs(other - column) <= reach)
  let [kept, terms] = [near, [0]]
  for (let round = 0; round < 3; round++) {
    terms = fitPolynomial(
      kept.map((at) => [(at - column) / reach, values[at]]),
      2,
    )
    const off = near.map((at) => Math.abs(values[at] - polynomialAt(terms, (at - column) / reach)))
    const limit = 4 * median(off) + 1e-6
    kept = near.filter((_, i) => off[i] <= limit)
  }
  return terms[0]
}

function fromBrightest(profile: Table): Table {
  const [least] = extremes(profile.map(([, fall]) => fall))
  return profile.map(([angle, fall]) => [angle, fall - least])
}

/** The smooth shape of an air scan along its middle rows. A parallel beam has no fan angle to give it by. */
export function airProfile(openBeam: Float32Array | undefined, geometry: Geometry): Table | undefined {
  const { type, rows, columns, centre } = geometry
  if (!openBeam || type === 'parallel' || columns < 16) return undefined
  const middle = range(rows).filter((row) => Math.abs(row - clamp(centre[1], 0, rows - 1)) <= 4)
  const falls = range(columns).map((column) => -Math.log(median(middle.map((row) => openBeam[row * columns + column]))))
  const knots = range(KNOTS).map((knot) => (knot * (columns - 1)) / (KNOTS - 1))
  return fromBrightest(knots.map((at) => [rounded(degrees(fanAngle(geometry, at)), 5), smoothedAt(falls, at)]))
}

/** A flat panel's edge is further from the source, and is met at a slant. */
const slantAt = (angle: number, { detector }: Geometry): number =>
  detector === 'flat' ? -3 * Math.log(Math.cos(radians(angle))) : 0

/** The part of an air scan's fall-off that a bowtie made. Nothing where there is none, or the flat was normalised. */
export function bowtieShadow(beam: Beam, openBeam: Float32Array | undefined, geometry: Geometry): Table | undefined {
  const profile = scannerKind(beam, geometry).shapesBeam ? airProfile(openBeam, geometry) : undefined
  if (!profile) return undefined
  const shadow = fromBrightest(profile.map(([angle, fall]) => [angle, fall - slantAt(angle, geometry)]))
  const onAxis = linearCurve(shadow)(0)
  return shadow.some(([, fall]) => fall - onAxis > MIN_FALL) ? shadow : undefined
}

/** The beam behind the aluminium bowtie that casts a shadow. The bowtie's thinnest part counts among the filters. */
export function withBowtie(beam: Beam, shadow: Table): Beam {
  const { energies, fluence } = signalSpectrum({ ...beam, bowtie: undefined })
  const [weights, mu] = [normalised(fluence), attenuations('Al', energies)]
  const thickness = (fall: number) => Math.max(Math.round(1000 * thicknessFor(fall, weights, mu)) / 1000, 0)
  return { ...beam, bowtie: { material: 'Al', profile: shadow.map(([angle, fall]) => [angle, thickness(fall)]) } }
}

/** Whether an air scan shows a bowtie that is not the beam's. The outermost knots may lie behind a collimator. */
export function showsOtherBowtie(beam: Beam, openBeam: Float32Array | undefined, geometry: Geometry): boolean {
  const shadow = bowtieShadow(beam, openBeam, geometry)
  if (!shadow) return false
  const { energies, fluence } = signalSpectrum({ ...beam, bowtie: undefined })
  const layerAt = beam.bowtie && bowtieLayer(beam.bowtie)
  const fallAt = (angle: number) =>
    layerAt ? -Math.log(sum(transmission(layerAt(angle), energies).map((share, bin) => share * fluence[bin]))) : 0
  const expected = fromBrightest(shadow.map(([angle]) => [angle, fallAt(angle)]))
  return shadow.slice(3, -3).some(([angle, fall], knot) => {
    const allowed = MIN_FALL + 0.05 * fall + slantAt(angle, geometry)
    return Math.abs(fall - expected[knot + 3][1]) > allowed
  })
}
