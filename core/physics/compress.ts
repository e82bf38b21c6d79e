import { clamp, extremes, range, sum } from '../base/numbers'
import { gaussRule, type Rule } from '../base/numerics/gauss-rule'
import { absorptionEdges, attenuation, attenuations } from './attenuation'
import { HIGHEST_KEV, LOWEST_KEV } from './elements'
import type { Material } from './materials'
import { meanEnergy, normalised, type Spectrum } from './spectrum'

export interface Compression {
  /** What the rays may cross. */
  readonly materials: readonly Material[]
  /** The thickest part of a bowtie, less its thinnest, which the spectrum has passed. */
  readonly bowtie?: { readonly material: Material; readonly mm: number }
}

/** The relative error of a line integral at which no more nodes are added. */
const TOLERANCE = 1e-4
const MAX_NODES = 32

/** The line integrals, at the mean energy, of the slabs on which the error is measured. The first is air. */
const PROBE_DEPTHS = [0, 0.3, 1, 3, 7]

/** Bins with less of the signal than this are left out. */
const NEGLIGIBLE = 1e-12

const energyOf = (node: number): number => clamp(Math.exp(node), LOWEST_KEV, HIGHEST_KEV)

/** The spectrum over log energy, cut where attenuation jumps: a Gauss rule needs a smooth integrand. */
function segmentsOf({ energies, fluence }: Spectrum, edges: readonly number[]): Rule[] {
  const bins = range(energies.length).filter((bin) => fluence[bin] > NEGLIGIBLE)
  const lesserSide = (edge: number) => {
    const below = sum(fluence.filter((_, bin) => energies[bin] < edge))
    return Math.min(below, 1 - below)
  }
  const cuts = [...new Set(edges)]
    .filter((edge) => lesserSide(edge) > 1e-6)
    .sort((a, b) => lesserSide(b) - lesserSide(a))
    .slice(0, MAX_NODES - 1)
  return range(cuts.length + 1)
    .map((segment) => bins.filter((bin) => cuts.filter((edge) => edge <= energies[bin]).length === segment))
    .filter((inside) => inside.length > 0)
    .map((inside) => ({ nodes: inside.map((bin) => Math.log(energies[bin])), weights: inside.map((i) => fluence[i]) }))
}

/** Gives the signal of a rule behind each probe, in groups of PROBE_DEPTHS. */
function prober({ materials, bowtie }: Compression, keV: number): (rule: Rule) => number[] {
  return ({ nodes, weights }) => {
    const energies = nodes.map(energyOf)
    const beams = [weights]
    if (bowtie) {
      const mu = attenuations(bowtie.material, energies)
      for (const mm of [bowtie.mm / 3, bowtie.mm])
        beams.push(weights.map((weight, k) => weight * Math.exp(-mu[k] * mm)))
    }
    return materials.flatMap((material) => {
      const [mu, unit] = [attenuations(material, energies), attenuation(material, keV)]
      const behind = (beam: readonly number[], mm: number) => sum(beam.map((w, k) => w * Math.exp(-mu[k] * mm)))
      return beams.flatMap((beam) => PROBE_DEPTHS.map((depth) => behind(beam, depth / unit)))
    })
  }
}

/** A few energies with positive weights that give the same line integrals as a whole spectrum. The weights sum to 1. */
export function compressed(signal: Spectrum, compression: Compression): Spectrum {
  const { materials, bowtie } = compression
  const whole = { energies: signal.energies, fluence: normalised(signal.fluence) }
  const edges = [...materials, ...(bowtie ? [bowtie.material] : [])].flatMap(absorptionEdges)
  const probe = prober(compression, meanEnergy(whole))
  const segments = segmentsOf(whole, edges).map((full) => {
    const rule = gaussRule(full, 1)
    return { full, exact: probe(full), rule, signals: probe(rule) }
  })
  const exact = segments[0].exact.map((_, i) => sum(segments.map((segment) => segment.exact[i])))

  /** What a segment adds to the relative error of each probe's line integral. */
  function errorsOf(segment: (typeof segments)[number]): number[] {
    const off = (i: number) => (segment.signals[i] - segment.exact[i]) / exact[i]
    return exact.map((_, i) => {
      const air = i - (i % PROBE_DEPTHS.length)
      return i === air ? 0 : (off(i) - off(air)) / Math.log(exact[air] / exact[i])
    })
  }
  const largest = (errors: number[]) => extremes(errors.map(Math.abs))[1]

  for (let count = segments.length; count < MAX_NODES; count++) {
    const errors = segments.map(errorsOf)
    if (largest(exact.map((_, i) => sum(errors.map((error) => error[i])))) < TOLERANCE) break
    const sizes = errors.map(largest)
    const worst = segments[sizes.indexOf(Math.max(...sizes))]
    worst.rule = gaussRule(worst.full, worst.rule.nodes.length + 1)
    worst.signals = probe(worst.rule)
  }
  return {
    energies: Float64Array.from(segments.flatMap(({ rule }) => rule.nodes.map(energyOf))),
    fluence: normalised(Float64Array.from(segments.flatMap(({ rule }) => rule.weights))),
  }
}
