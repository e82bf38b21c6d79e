import { InputError } from '../base/errors'
import { range } from '../base/numbers'
import { solvePositiveDefinite } from '../base/numerics/matrix'
import { clamp, constant, max, total, min, type Value } from '../device/formula/value'
import { attenuation, attenuations, effectiveZ, kleinNishina } from '../physics/attenuation'
import { findMaterial, listMaterials, type Material } from '../physics/materials'
import type { Spectrum } from '../physics/spectrum'
import { fitEffects, scaledTo, type EffectFit, type Effects } from '../physics/two-effects'

/** Guesses a voxel's energy dependence from its attenuation at the reference energy alone. */
export interface CalibrationCurve {
  readonly effects: Effects
  /** The part of `mu` that follows the steep effect. */
  steepPart(mu: Value): Value
  /** The same voxel at another energy. */
  at(keV: number, mu: Value): Value
}

/** From soft tissue to steel: what most scans hold, in order of attenuation. */
export const USUAL_MATERIALS = ['water', 'bone', 'Al', 'Ti', 'Fe']

const photoelectric = (keV: number) => keV ** -3

/** Fitted where the beam is once it has been through the material, since softer photons never count. */
function fitAll(materials: readonly Material[], effects: Effects, reference: number, { energies, fluence }: Spectrum) {
  return materials
    .map((material) => {
      const mu = attenuations(material, energies)
      const depth = 1 / attenuation(material, reference)
      const weights = fluence.map((signal, k) => signal * Math.exp(-mu[k] * depth))
      return { material, ...fitEffects(material, effects, reference, energies, weights) }
    })
    .sort((a, b) => a.mu - b.mu)
}

/** Straight lines from the origin through the points, and on through the origin again past the last. */
function throughPoints(points: readonly (readonly [number, number])[], x: Value): Value {
  const knots = [[0, 0], ...points]
  const [lastX, lastY] = points.at(-1)!
  const slopes = [...points.map(([px, py], i) => (py - knots[i][1]) / (px - knots[i][0])), lastY / lastX]
  return total(slopes.map((slope, i) => max(x.minus(knots[i][0]), 0).times(slope - (slopes[i - 1] ?? 0))))
}

/**
 * Each voxel is a mixture of the two materials nearest to it in attenuation. The lightest material's own curve stands
 * in for the Compton effect, which makes that material exact at every energy.
 */
export function mixtureCurve(materials: readonly Material[], reference: number, signal: Spectrum): CalibrationCurve {
  const lightest = materials.reduce((a, b) => (attenuation(a, reference) <= attenuation(b, reference) ? a : b))
  const effects: Effects = [
    scaledTo(reference, (keV) => attenuation(lightest, keV)),
    scaledTo(reference, photoelectric),
  ]
  // Materials within a few percent of each other cannot be told apart, and would make a cliff in the curve.
  const fits = fitAll(materials, effects, reference, signal).filter(
    (fit, i, all) => i === 0 || fit.mu > 1.08 * all[i - 1].mu,
  )
  return {
    effects,
    steepPart: (mu) =>
      throughPoints(
        // Exactly 0 up to the lightest material, since the projector skips empty voxels.
        fits.map((fit, i) => [fit.mu, i === 0 ? 0 : fit.steep]),
        mu,
      ),
    at: (keV, mu) =>
      throughPoints(
        fits.map((fit) => [fit.mu, attenuation(fit.material, keV)]),
        mu,
      ),
  }
}

/**
 * The same curve, but that in voxels near `level` a further share `extra` of all that exceeds `water` is steep. Much
 * lighter and denser ones, such as bone or metal beside a vial of iodine, stay as they were.
 */
export function steepened(curve: CalibrationCurve, water: number, level: number, extra: number): CalibrationCurve {
  const [flat, steep] = curve.effects
  const added = (mu: Value) => {
    const share = mu.over(level)
    const near = clamp(min(share.minus(0.35).over(0.4), constant(2.5).minus(share)), 0, 1)
    return max(mu.minus(water), 0).times(near).times(extra)
  }
  return {
    effects: curve.effects,
    steepPart: (mu) => curve.steepPart(mu).plus(added(mu)),
    at: (keV, mu) => curve.at(keV, mu).plus(added(mu).times(steep(keV) - flat(keV))),
  }
}

/** The paper's selection: light minerals, here with the library's tissues and plastics, which it lacked. */
export function lightMaterials(): Material[] {
  return listMaterials()
    .filter(({ category, density }) => ['mineral', 'tissue', 'plastic'].includes(category) && density !== undefined)
    .map(({ name }) => findMaterial(name))
    .filter((material) => effectiveZ(material) <= 27 && material.density <= 5.2)
}

const DEGREE = 6
const MIN_EXPLAINED = 0.999

/** The paper's curve: the ratio of the two effects as a polynomial in attenuation, with no constant term. */
export function polynomialCurve(materials: readonly Material[], reference: number, signal: Spectrum): CalibrationCurve {
  const effects: Effects = [scaledTo(reference, kleinNishina), scaledTo(reference, photoelectric)]
  const all = fitAll(materials, effects, reference, signal).filter(({ mu, steep }) => steep < 0.95 * mu)
  const good = all.filter(({ explained }) => explained >= MIN_EXPLAINED)
  const fits: EffectFit[] = good.length >= all.length / 2 ? good : all
  if (fits.length === 0)
    throw new InputError('At this energy the polynomial curve fits none of the materials. Use curve=mixtures.')
  const [lowest, highest] = [fits[0].mu, fits.at(-1)!.mu]
  const powers = range(Math.min(DEGREE, Math.ceil(fits.length / 2))).map((power) => power + 1)
  const moment = (weigh: (fit: EffectFit, x: number) => number) =>
    fits.reduce((sum, fit) => sum + weigh(fit, fit.mu / highest), 0)
  const factors = solvePositiveDefinite(
    powers.map((row) => [
      ...powers.map((column) => moment((_, x) => x ** (row + column)) * (row === column ? 1 + 1e-9 : 1)),
      moment(({ mu, steep }, x) => (x ** row * steep) / (mu - steep)),
    ]),
  )
  const steepPart = (mu: Value) => {
    const x = clamp(mu, lowest, highest).over(highest)
    const ratio = max(
      factors.reduceRight((sum, factor) => sum.plus(factor).times(x), constant(0)),
      0,
    )
    return mu.times(ratio).over(ratio.plus(1))
  }
  return {
    effects,
    steepPart,
    at: (keV, mu) => mu.times(effects[0](keV)).plus(steepPart(mu).times(effects[1](keV) - effects[0](keV))),
  }
}
