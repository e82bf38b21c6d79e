import { quantile } from '../../base/numbers'
import { gram, identity, transposed, type Matrix } from '../../base/numerics/matrix'
import { componentOf, type Basis } from '../../costs/basis'
import type { Scan } from '../../data/scan/scan'
import type { Beam } from '../../physics/beam'
import { openCounts } from './path-sinograms'
import { effectiveAttenuation, noiseGains } from './separation'
import type { NoiseSplit } from './spectral-noise'

export interface Mixtures {
  readonly split: NoiseSplit
  /** As many independent mixtures as components, each an attenuation in 1/mm that no object makes negative. */
  readonly positive: Matrix
}

/** The quiet mixture, then the channels that differ most from it. Iodine alone would be clipped at zero, and so biased. */
function positiveMixtures(quiet: readonly number[], readings: Matrix): Matrix {
  const chosen = [quiet]
  const relative = (row: readonly number[]) => row.map((entry, m) => entry / quiet[m])
  const gainWith = (row: readonly number[]) => Math.max(...noiseGains(transposed([...chosen, row].map(relative))))
  while (chosen.length < quiet.length) {
    chosen.push(readings.reduce((best, row) => (gainWith(row) < gainWith(best) ? row : best)))
  }
  return chosen
}

/** On a typical ray through the object: each channel's counts, and what it reads for one unit of each component. */
export async function typicalRay(
  scan: Scan,
  beams: readonly Beam[],
  basis: Basis,
): Promise<{ readings: Matrix; counts: number[] }> {
  const depths: number[] = []
  for (const channel of scan.channels) depths.push(Math.max(quantile(await channel.lineIntegrals(0), 0.8), 0))
  const [[water]] = effectiveAttenuation(beams, [componentOf('water')])
  const readings = effectiveAttenuation(beams, basis, depths[0] / water)
  const counts = openCounts(scan).map((open, c) => open * Math.exp(-depths[c]))
  return { readings, counts }
}

/** Useful mixtures of a scan's basis images, judged on a typical ray through the object. */
export async function mixturesOf(scan: Scan, beams: readonly Beam[], basis: Basis): Promise<Mixtures> {
  const { readings, counts } = await typicalRay(scan, beams, basis)

  // The first row of the ray's Fisher information is the mixture with the least noise.
  const [information] = gram(readings.map((row, c) => row.map((mu) => mu * Math.sqrt(counts[c]))))
  const quiet = information.map((entry) => entry / information[0])
  const units = identity(basis.length)
  const inAttenuation = quiet.map((entry) => entry * readings[0][0])
  return {
    split: { main: units[0], quiet },
    positive: basis.some(({ material }) => material) ? positiveMixtures(inAttenuation, readings) : units,
  }
}
