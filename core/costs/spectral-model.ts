import { range } from '../base/numbers'
import type { DeviceTable } from '../device/array'
import type { Traced } from '../device/bind'
import type { Device } from '../device/device'
import { rayIndex } from '../device/formula/inputs'
import { exp, max, sumOver, total, type Operand, type Value } from '../device/formula/value'
import type { DetectedSpectrum } from '../physics/detected-spectrum'

/** The attenuation of one unit of a material or an effect, in 1/mm, at an energy in keV. */
export type BasisFunction = (keV: number) => number

/** Give it to a formula as one input. */
export type SpectralTables = { readonly weights: DeviceTable; readonly basis: DeviceTable }

/** One energy of a ray's spectrum, as a formula sees it. */
export interface EnergyTerm {
  /** Its share of the open beam. */
  readonly weight: Value
  /** Each basis function's value there. */
  readonly mu: Value[]
  /** The ray's line integral there. */
  readonly integral: Value
}

/** A polychromatic ray: T(s) = Σ over energies of weight · exp(-Σ over m of μ_m s_m), for path lengths s. */
export class SpectralModel implements Disposable {
  readonly tables: SpectralTables

  constructor(
    device: Device,
    readonly spectrum: DetectedSpectrum,
    readonly basis: readonly BasisFunction[],
  ) {
    this.tables = {
      weights: device.table(spectrum.weights),
      basis: device.table([...spectrum.energies].flatMap((keV) => basis.map((mu) => mu(keV)))),
    }
  }

  /** In a formula over projections: the sums over energy of `width` terms. A bowtie's columns have their own weights. */
  sums(
    tables: Traced<SpectralTables>,
    paths: readonly Value[],
    width: number,
    terms: (energy: EnergyTerm) => readonly Operand[],
  ): Value[] {
    const count = this.spectrum.energies.length
    return sumOver(count, width, (k) => {
      const weight = tables.weights.at(this.spectrum.columns === 1 ? k : rayIndex.column().times(count).plus(k))
      const mu = range(this.basis.length).map((m) => tables.basis.at(k.times(this.basis.length).plus(m)))
      return terms({ weight, mu, integral: total(paths.map((path, m) => path.times(mu[m]))) })
    })
  }

  transmission(tables: Traced<SpectralTables>, paths: readonly Value[]): Value {
    return this.sums(tables, paths, 1, (energy) => [passed(energy)])[0]
  }

  /** T, with `slopes[m]` = -∂T/∂s_m, which is positive. */
  withSlopes(tables: Traced<SpectralTables>, paths: readonly Value[]): { transmission: Value; slopes: Value[] } {
    const [transmission, ...slopes] = this.sums(tables, paths, 1 + this.basis.length, (energy) => [
      passed(energy),
      ...energy.mu.map((mu) => passed(energy).times(mu)),
    ])
    return { transmission, slopes }
  }

  /** The mean counts behind an open beam of `blank`, and each basis function's mean over the photons that pass. */
  expectation(tables: Traced<SpectralTables>, paths: readonly Value[], blank: Value) {
    const { transmission, slopes } = this.withSlopes(tables, paths)
    return {
      expected: max(blank.times(transmission), 1e-30),
      meanMu: slopes.map((slope) => slope.over(max(transmission, 1e-30))),
    }
  }

  [Symbol.dispose](): void {
    for (const table of Object.values(this.tables)) table[Symbol.dispose]()
  }
}

/** The share of the open beam that passes at this energy. */
export const passed = ({ weight, integral }: EnergyTerm): Value => weight.times(exp(integral.negated()))
