import type { Device } from '../../../core/device/device'
import { admmEmStudy, interiorPointStudy } from '../../../tests/support/emission/studies'
import type { Figure } from '../figure'

export async function admmEm(device: Device): Promise<Figure> {
  const { em, isra, landweber } = await admmEmStudy(device, 128)
  const [simplified, greedy] = [await em(400, 1, { tolerance: 0 }), await em(400, 120)]
  const [stopped, early] = [await em(1000, 1), await em(50, 1)]
  const errors = (...values: number[]) => values.map((value) => value.toFixed(2)).join(', ')
  return {
    name: 'admm-em',
    title: '`admm-em`',
    setup:
      'Teng, Sun, Guo and Kang, "ADMM-EM method for L1-norm regularized weighted least squares PET reconstruction". A head of 128 x 128 pixels with 500,000 counts after subtracting randoms, from a flat start, with their β and ρ. Errors are mean absolute ones, in counts for each pixel.',
    rows: [
      {
        measure: 'Error: greedy; simplified after 400 iterations',
        paper: '13.05, 13.15',
        ours: errors(greedy.error, simplified.error),
      },
      {
        measure: 'Cost of simplified above greedy',
        paper: '0.3%',
        ours: `${(100 * (simplified.cost / greedy.cost - 1)).toFixed(2)}%`,
      },
      {
        measure: 'Iterations until the image moves by under 0.01%: greedy, simplified',
        paper: '68, 256',
        ours: `${greedy.iterations}, ${stopped.iterations}`,
      },
      { measure: 'Pairs for that', paper: '748, 256', ours: `${greedy.pairs}, ${stopped.pairs}` },
      { measure: 'Error of ISRA, with no penalty, after 400', paper: '"noisy"', ours: errors((await isra(400)).error) },
      {
        measure: 'Error after 50: Landweber updates, simplified',
        paper: '82.40 (10 updates each), 25.69',
        ours: errors(await landweber(50), early.error),
      },
    ],
    pictures: [],
    remarks: 'The errors agree. Both variants need over twice the paper’s work to meet its stopping rule.',
  }
}

export async function interiorPoint(device: Device): Promise<Figure> {
  const { solve, emIterationsTo } = await interiorPointStudy(device, 96)
  const primalDual = await solve({ variant: 'primal-dual' })
  const work = ({ steps, pairs }: typeof primalDual) => `${steps}, ${pairs.toFixed(0)}`
  const row = async (measure: string, paper: string, options: Parameters<typeof solve>[0]) => ({
    measure,
    paper,
    ours: work(await solve(options)),
  })
  return {
    name: 'interior-point',
    title: '`interior-point`',
    setup:
      'Johnson and Sofer, "Interior-point methodology for large-scale regularized maximum likelihood reconstruction in emission tomography". They have six 3-D scans. Ours is a head of 96 x 96 pixels with 200,000 counts, from a flat start, with their weak prior and their tolerances. Rows give Newton steps and pairs.',
    rows: [
      { measure: 'Primal-dual', paper: '16 to 26, 139 to 183', ours: work(primalDual) },
      await row('With `extrapolate`', '16, 139 to 165', { variant: 'primal-dual', extrapolate: true }),
      await row('With `stabilise`', 'not given', { variant: 'primal-dual', stabilise: true }),
      await row('With `pace=rapid`', 'more work in all', { variant: 'primal-dual', pace: 'rapid' }),
      await row('Log barrier with `extrapolate`', '25 to 41, 218 to 300', { variant: 'barrier', extrapolate: true }),
      await row('Log barrier without it', 'not given', { variant: 'barrier' }),
      {
        measure: 'Iterations of MAP-EM to reach the primal-dual cost',
        paper: '770 to over 1000',
        ours: String(await emIterationsTo(primalDual.cost, 5000)),
      },
    ],
    pictures: [],
    remarks: 'Extrapolation saves the barrier method nothing here, and costs primal-dual more than it saves.',
  }
}
