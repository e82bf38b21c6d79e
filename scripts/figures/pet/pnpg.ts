import { DualProx } from '../../../core/costs/dual-prox'
import { totalVariationSparsifier } from '../../../core/costs/total-variation-prox'
import { finished } from '../../../core/data/progress'
import type { Device } from '../../../core/device/device'
import { WEIGHTS } from '../../../core/methods/pet/default-weights'
import { pnpg as method } from '../../../core/methods/pet/pnpg'
import { warmStart } from '../../../core/methods/pet/warm-start'
import { spiral } from '../../../core/solvers/pet/spiral'
import { pnpg as solve } from '../../../core/solvers/pnpg'
import { weightBound } from '../../../core/solvers/weight-bound'
import { withCosts } from '../../../tests/support/costs-of'
import { chestWithBackground, tuned } from '../../../tests/support/emission/studies'
import type { Figure } from '../figure'

const ITERATIONS = 1500

export async function pnpg(device: Device): Promise<Figure> {
  const scan = await chestWithBackground(device, 64, 2.5e7)
  const { cost, grid, work } = scan
  const { image, slopeNoise } = await finished(warmStart(scan.problem))
  const variation = (isotropic = true) => totalVariationSparsifier(device, grid, { isotropic })
  const common = () => ({
    cost,
    prox: new DualProx(device, variation(), WEIGHTS.tv * slopeNoise, 20),
    iterations: ITERATIONS,
    tolerance: 0,
  })

  const histories: { value: number; pairs: number }[][] = []
  const variants = [{}, { patience: 0 }, { patience: Infinity }, { innerStop: 'gap' as const }]
  for (const steps of [
    ...variants.map((variant) => solve(device, device.copy(image), { ...common(), ...variant })),
    spiral(device, device.copy(image), { ...common(), memory: 10, innerStop: { gap: 1e-6 } }),
  ]) {
    const history: (typeof histories)[number] = []
    work.pairs = 0
    await withCosts(steps, (step) => history.push({ value: step.cost!, pairs: work.pairs }))
    histories.push(history)
  }
  const least = Math.min(...histories.flat().map(({ value }) => value))
  const [patient, eager, never, gap, bySpiral] = histories.map(
    (history) =>
      history.find(({ value }) => value < least * (1 + 1e-4))?.pairs.toFixed(0) ??
      `over ${history.at(-1)!.pairs.toFixed(0)}`,
  )

  const error = async (penalty: string) => (await tuned(scan, method, { penalty, iterations: 200 })).error.toFixed(1)
  const bound = async (isotropic: boolean) =>
    (
      await finished(
        weightBound(device, { cost, sparsifier: variation(isotropic), shape: image.shape, tolerance: 1e-3 }),
      )
    ).weight
  const [isotropic, anisotropic] = [await bound(true), await bound(false)]
  return {
    name: 'pnpg-pet',
    title: '`pnpg`',
    setup:
      'Gu, "Convex-set-constrained sparse signal recovery", chapters 2 and 3: a chest with 100 million counts and a background of a tenth. Ours has 64 x 64 pixels and as many counts for each. Work is the pairs from an OSEM start to within 0.01% of the least cost. The paper compares times.',
    rows: [
      {
        measure: 'Work: `pnpg`, and SPIRAL on the same cost',
        paper: 'SPIRAL takes at least 3 times as long',
        ours: `${patient}, ${bySpiral}`,
      },
      {
        measure: 'With `stepGrowth=eager`, `stepGrowth=never`, `innerStop=gap`',
        paper: 'each takes longer',
        ours: `${eager}, ${never}, ${gap}`,
      },
      {
        measure: 'Error in per cent: total variation, wavelets',
        paper: 'total variation is better',
        ours: `${await error('tv')}, ${await error('wavelet')}`,
      },
      {
        measure: 'Weight at which the image goes flat: isotropic over anisotropic',
        paper: '1.18',
        ours: (isotropic / anisotropic).toFixed(2),
      },
    ],
    pictures: [],
  }
}
