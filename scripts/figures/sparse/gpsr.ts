import { finished } from '../../../core/data/progress'
import type { Device } from '../../../core/device/device'
import { gpsr as solve, GPSR_FORMS } from '../../../core/solvers/gpsr'
import { debias, gpsrWithContinuation } from '../../../core/solvers/gpsr-stages'
import { withCosts } from '../../../tests/support/costs-of'
import { spikeRecovery } from '../../../tests/support/spike-recovery'
import type { Figure } from '../figure'

export async function gpsr(device: Device): Promise<Figure> {
  const { problem, emptying, zeros, products, shrinkageProducts, squaredError } = await spikeRecovery(device)
  const options = { weight: 0.1 * emptying, iterations: 200 }
  const ratios = []
  for (const form of GPSR_FORMS) {
    products.count = 0
    const { costs } = await withCosts(solve(device, problem, zeros(), { ...options, form }))
    const used = products.count
    ratios.push(((await shrinkageProducts(options.weight, costs.at(-1)!)) / used).toFixed(1))
  }
  const found = await finished(solve(device, problem, zeros(), { ...options, form: 'bb-nonmonotone' }))
  const errors = [
    await squaredError(found),
    await squaredError(await finished(debias(device, problem, found, { maxSteps: 100 }))),
  ]

  const exact = await spikeRecovery(device, { noise: 0 })
  const faint = { weight: exact.emptying / 1000, iterations: 5000, tolerance: 1e-4, stages: { tolerance: 1e-2 } }
  const work = []
  for (const solver of [solve, gpsrWithContinuation]) {
    exact.products.count = 0
    await finished(solver(device, exact.problem, exact.zeros(), faint))
    work.push(exact.products.count)
  }
  return {
    name: 'gpsr',
    title: '`gpsr`',
    setup:
      'Figueiredo, Nowak and Wright, "Gradient projection for sparse reconstruction". Their first problem: 160 spikes among 4,096 unknowns, from 1,024 noisy readings. Random rows of a Hadamard matrix stand in for their Gaussian ones. They count seconds, and we count products with the matrix.',
    rows: [
      {
        measure: 'Work of iterative shrinkage, over that of `bb`, `bb-nonmonotone`, `basic`',
        paper: '4.7, 5.4, 4.0',
        ours: ratios.join(', '),
      },
      {
        measure: 'Mean squared error, before → after debiasing',
        paper: 'pictures only',
        ours: errors.map((error) => error.toExponential(1)).join(' → '),
      },
      {
        measure: 'Products for a tiny weight, without → with continuation',
        paper: 'far fewer with it',
        ours: work.join(' → '),
      },
    ],
    pictures: [],
  }
}
