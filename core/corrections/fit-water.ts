import { InputError } from '../base/errors'
import { clamp, degrees, radians, range, rounded, sum } from '../base/numbers'
import { innerProduct } from '../base/numerics/matrix'
import type { Scan } from '../data/scan/scan'
import { fanAngle, type Geometry } from '../geometry/geometry'
import { bowtieShadow, withBowtie } from '../physics/air-profile'
import type { Beam, Table } from '../physics/beam'
import { beamIsKnown } from '../physics/beam-spectrum'
import { aluminiumRange, withAluminium, type FiltrationFit } from '../physics/fit-filtration'
import { lacksFilters, scannerKind, typicalBeam } from '../physics/typical-beam'
import { findShadow, notAWaterPhantom, type Shadow } from './cylinder-shadow'
import { waterCurveOf } from './water-curve'
import { fitCylinder, thickestWall, type BeamFamily, type CylinderFit } from './water-cylinder'

export interface WaterFit extends FiltrationFit {
  /** mm: the phantom as it was found. Its wall is taken to be PMMA. */
  readonly phantom: { readonly centre: readonly [number, number]; readonly diameter: number; readonly wall: number }
  /** Which scan gave the bowtie, where the fit found one. */
  readonly bowtieFrom?: 'air' | 'water'
  /** What the fit leaves beyond noise, as a share of the deepest line integral. */
  readonly misfit: number
  readonly warnings: readonly string[]
}

const DOUBTFUL_MISFIT = 0.003
const WORST_MISFIT = 0.012
/** A smaller misfit, of about 0.3 HU, asks for no bowtie. */
const SLIGHT_MISFIT = 3e-4
/** A phantom nearer the axis than this share of its radius shows each column one depth only, so a bowtie but poorly. */
const MIN_OFFSET = 0.05

/** More or less aluminium, under the bowtie that then casts the air scan's shadow. */
function filtrations(beam: Beam, inAir: Table | undefined): BeamFamily {
  const [low, high] = aluminiumRange(beam)
  return {
    amounts: [{ start: Math.max(low + 3, 0), low, high }],
    sharesAt: () => [1],
    beamWith: ([mm]) => (inAir ? withBowtie(withAluminium(beam, mm), inAir) : withAluminium(beam, mm)),
  }
}

/** Degrees: the widest fan angle at which rays cross the phantom. */
const reachOf = ({ x, y, radius }: Shadow, { sourceToAxis }: Geometry): number =>
  degrees(Math.asin(Math.min((Math.hypot(x, y) + radius) / sourceToAxis, 0.9)))

/** The same with a bowtie that thickens by an amount in each of a few zones, and levels out beyond the phantom. */
function bowties(beam: Beam, shadow: Shadow, geometry: Geometry): BeamFamily {
  const reach = reachOf(shadow, geometry)
  const zones = clamp(Math.round(2 + (8 * Math.hypot(shadow.x, shadow.y)) / shadow.radius), 2, 6)
  const widest = Math.max(...[0, geometry.columns - 1].map((at) => Math.abs(degrees(fanAngle(geometry, at)))))
  function sharesAt(angle: number): number[] {
    const place = Math.abs(angle) / reach
    const beyond = clamp(place - 1, 0, 1)
    const squared = zones ** 2 * (Math.min(place, 1) ** 2 + 2 * beyond - beyond ** 2)
    return [1, ...range(zones).map((k) => clamp((squared - k * k) / (2 * k + 1), 0, k < zones - 1 ? 1 : Infinity))]
  }
  return {
    amounts: [...filtrations(beam, undefined).amounts, ...range(zones).map(() => ({ start: 1, low: 0, high: 30 }))],
    sharesAt,
    beamWith([mm, ...steps]) {
      const angles = range(41).map((knot) => rounded((knot * widest) / 40))
      const profile = angles.map((angle) => [angle, rounded(innerProduct(sharesAt(angle).slice(1), steps))] as const)
      return { ...withAluminium(beam, mm), bowtie: { material: 'Al', profile } }
    },
  }
}

function isWithin({ amounts: [added] }: CylinderFit, beam: Beam): boolean {
  const [least, most] = aluminiumRange(beam)
  return added > least + 0.01 && added < most - 0.01
}

/** A flat that was normalised hides the bowtie. An off-centre phantom shows it, if it explains much of the misfit. */
function fitHiddenBowtie(plain: CylinderFit, beam: Beam, shadow: Shadow, geometry: Geometry) {
  if (plain.misfit < SLIGHT_MISFIT || !isWithin(plain, beam)) return { fit: plain }
  const fit = fitCylinder(shadow, geometry, bowties(beam, shadow, geometry))
  const explained = Math.sqrt(Math.max(plain.misfit ** 2 - fit.misfit ** 2, 0))
  if (explained < Math.max(fit.misfit, SLIGHT_MISFIT) || sum(fit.amounts.slice(1)) < 1) {
    const warning =
      'The air scan shows no bowtie. If the scanner has one, scan the phantom again 50 mm or more off the axis.'
    return { fit: plain, warning: Math.hypot(plain.x, plain.y) < MIN_OFFSET * plain.radius ? warning : undefined }
  }
  const seen = geometry.sourceToAxis * Math.sin(radians(reachOf(shadow, geometry)))
  const field = geometry.sourceToAxis * Math.abs(Math.sin(fanAngle(geometry, 0)))
  const warning =
    `The air scan shows no bowtie, so the water scan gave it, out to ${Math.round(seen)} mm from the axis. ` +
    'For wider patients, scan the phantom further off the axis.'
  return { fit, warning: seen < 0.7 * field ? warning : undefined }
}

function checkFit(fit: CylinderFit, beam: Beam, scan: Scan): void {
  if (!isWithin(fit, beam)) {
    const how = fit.amounts[0] > 0 ? 'less' : 'more'
    throw notAWaterPhantom(scan, `it attenuates ${how} than water can at this voltage and with the other filters`)
  }
  if (!(fit.misfit <= WORST_MISFIT)) {
    throw notAWaterPhantom(scan, `the best cylinder of water is ${rounded(100 * fit.misfit, 2)}% off`)
  }
}

/**
 * Finds the aluminium, and the bowtie if the beam has none, that explain a scan of a water cylinder of any size and
 * place. A beam that is only a voltage gets the anode and detector of a typical scanner.
 */
export async function fitWaterPhantom(scan: Scan, given?: Beam, channel = 0): Promise<WaterFit> {
  const { geometry, channels, origin } = scan
  const stated = given ?? channels[channel].beam
  if (!beamIsKnown(stated))
    throw new InputError(`${scan.name} does not give its tube voltage, which the fit needs. Give the voltage.`)
  const shadow = await findShadow(scan, channels[channel])
  const assumed = lacksFilters(stated) && !origin?.simulated
  const beam = { ...(assumed ? typicalBeam({ ...stated, filters: [] }, geometry) : stated), waterCurve: undefined }
  const inAir = beam.bowtie ? undefined : bowtieShadow(beam, channels[channel].openBeam, geometry)
  const plain = fitCylinder(shadow, geometry, filtrations(beam, inAir))
  const mayHide = !beam.bowtie && !inAir && geometry.type !== 'parallel' && scannerKind(beam, geometry).shapesBeam
  const { fit, warning } = mayHide ? fitHiddenBowtie(plain, beam, shadow, geometry) : { fit: plain, warning: undefined }
  checkFit(fit, beam, scan)

  const { x, y, radius, wall, misfit } = fit
  const warnings = [
    warning,
    misfit > DOUBTFUL_MISFIT &&
      `The fit leaves ${rounded(100 * misfit, 2)}% unexplained. Scatter, a wrong voltage or data already corrected would make it unsure.`,
    wall > thickestWall(shadow.radius) - 0.01 &&
      'The phantom has a thick or dense wall, or is not water, so the fit is unsure.',
  ].filter((sentence) => typeof sentence === 'string')
  return {
    beam: { ...fit.beam, waterCurve: waterCurveOf(fit) },
    addedAl: Math.round(100 * fit.amounts[0]) / 100,
    phantom: { centre: [x, y], diameter: 2 * radius, wall },
    bowtieFrom: inAir ? 'air' : fit === plain ? undefined : 'water',
    misfit,
    warnings,
  }
}
