import { range, sum } from '../../../base/numbers'
import { innerProduct } from '../../../base/numerics/matrix'
import { BANDS, DIRECTION_OF, FILTERS } from './framelets'

// Anatomy passes for noise in the coarse bands. But the ramp filter leaves CT noise with little power there: its
// spectrum is about f exp(-(f / f₀)²). The fine bands give f₀, and that bounds the coarse ones.

/** Indexed level, band. */
export type BandVariances = readonly (readonly number[])[]

const FREQUENCIES = range(32).map((step) => (step + 0.5) / 64)

/** The bands of the second level that anatomy touches least: those with a second difference. */
const FINE_BANDS = range(8).filter((band) => BANDS[band].includes(2))

function powerGain(filter: readonly number[], frequency: number): number {
  const part = (wave: (angle: number) => number) => sum(filter.map((tap, k) => tap * wave(2 * Math.PI * frequency * k)))
  return part(Math.cos) ** 2 + part(Math.sin) ** 2
}

function variancesFor(rollOffs: readonly number[]): BandVariances[] {
  const gains = FILTERS.map((level) => level.map((filter) => FREQUENCIES.map((f) => powerGain(filter, f))))
  return rollOffs.map((rollOff) => {
    const power = FREQUENCIES.map((fy) =>
      FREQUENCIES.map((fx) => Math.hypot(fx, fy) * Math.exp(-(fx * fx + fy * fy) / rollOff ** 2)),
    )
    return gains.map((level) =>
      BANDS.map(([alongX, alongY]) =>
        innerProduct(
          level[alongY],
          power.map((row) => innerProduct(row, level[alongX])),
        ),
      ),
    )
  })
}

let family: BandVariances[] | undefined

const coarseness = (variances: BandVariances): number =>
  Math.log(sum(FINE_BANDS.map((band) => variances[1][band])) / sum(variances[0]))

/** For the spectrum that best fits `measured`: each band's variance over that of the first level in its direction. */
export function expectedShares(measured: BandVariances): BandVariances {
  family ??= variancesFor(range(48).map((step) => 0.05 * 1.09 ** step))
  const misfits = family.map((model) => Math.abs(coarseness(model) - coarseness(measured)) || 0)
  const best = family[misfits.indexOf(Math.min(...misfits))]
  const finest = range(3).map((direction) => sum(best[0].filter((_, band) => DIRECTION_OF[band] === direction)))
  return best.map((level) => level.map((variance, band) => variance / finest[DIRECTION_OF[band]]))
}
