import { DualProx, type Sparsifier } from '../../../core/costs/dual-prox'
import { totalVariationSparsifier } from '../../../core/costs/total-variation-prox'
import { waveletSparsifier } from '../../../core/costs/wavelet-prox'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { finished } from '../../../core/data/progress'
import type { Device } from '../../../core/device/device'
import type { Grid } from '../../../core/geometry/grid'
import { pnpg as solve } from '../../../core/solvers/pnpg'
import { weightBound, type BoundProblem } from '../../../core/solvers/weight-bound'
import { errorInHu, INSERTS } from '../../../tests/support/few-views'
import { emission } from '../../../tests/support/hot-spot'
import { ellipsoidScan, run, scanner } from '../../../tests/support/scans'
import type { Figure } from '../figure'

const EDGE = 16

/** The bound, and where the penalty of solutions for two weights below it extrapolates to 0. */
async function boundAndSearch(device: Device, problem: BoundProblem) {
  const { cost, sparsifier, shape } = problem
  const { weight, level } = await finished(weightBound(device, problem))
  async function normAt(share: number) {
    using prox = new DualProx(device, sparsifier, share * weight, 300)
    using image = await finished(
      solve(device, device.filled(shape, level), { cost, prox, iterations: 40, innerStop: 'gap' }),
    )
    return await sparsifier.norm(image)
  }
  const [far, near] = [await normAt(0.98), await normAt(0.99)]
  return { weight, found: 0.99 + (0.01 * near) / (far - near) }
}

export async function pnpg(device: Device): Promise<Figure> {
  async function posed(gain: number, sparsifierOf: (grid: Grid) => Sparsifier) {
    const { cost, grid, projector } = await emission(device, EDGE, 8 * gain, gain)
    return { cost, sparsifier: sparsifierOf(grid), shape: projector.volumeShape }
  }
  const variation = (isotropic: boolean) => (grid: Grid) => totalVariationSparsifier(device, grid, { isotropic })
  const bounds = []
  for (const kind of [
    (grid: Grid) => waveletSparsifier(device, grid, { wavelet: 'daubechies-6' }),
    variation(false),
    variation(true),
  ]) {
    bounds.push(await boundAndSearch(device, await posed(5, kind)))
  }
  const bright = await finished(weightBound(device, await posed(5e4, variation(true))))

  const scan = ellipsoidScan(INSERTS, scanner(), evenAngles(60, 120), 1e5)
  const errors = []
  for (const nonNegative of [false, true]) {
    const { maps } = await run(device, scan, { method: 'pnpg', settings: { penalty: 'wavelet', nonNegative } })
    errors.push(`${errorInHu(maps[0], INSERTS).toFixed(0)} HU`)
  }
  const percent = (share: number) => `${(100 * Math.abs(share - 1)).toFixed(1)}%`
  return {
    name: 'pnpg-bound',
    title: '`pnpg` and the bound on its weight',
    setup:
      'Gu, "Convex-set-constrained sparse signal recovery", chapters 2 and 3. Both simulate. The bound is tried on emission counts, theirs of 128² voxels and ours of 16². The `pet` section compares the solver’s variants.',
    rows: [
      {
        measure: 'Bound against the weight at which solutions go flat: wavelet, anisotropic, isotropic',
        paper: '0.0%, 0.0%, 0.2%',
        ours: bounds.map(({ found }) => percent(found)).join(', '),
      },
      {
        measure: 'Isotropic bound over anisotropic',
        paper: '1.18',
        ours: (bounds[2].weight / bounds[1].weight).toFixed(2),
      },
      {
        measure: 'Change in the bound per count, from 10⁵ to 10⁹ counts',
        paper: '0.0%',
        ours: percent(bright.weight / 1e4 / bounds[2].weight),
      },
      {
        measure: 'Wavelets, without → with non-negativity (ours: the 120° scan above)',
        paper: 'clearly better with it',
        ours: errors.join(' → '),
      },
    ],
    pictures: [],
  }
}
