import { range } from '../../../core/base/numbers'
import { LpProx, ROOT_FINDERS, type RootFinder } from '../../../core/costs/pet/lp-prox'
import type { Device } from '../../../core/device/device'
import { spiral as spiralMethod } from '../../../core/methods/pet/spiral'
import { spikeStudy } from '../../../tests/support/emission/spikes'
import { limitedAngleChest, tuned } from '../../../tests/support/emission/studies'
import type { Figure } from '../figure'

const STRENGTHS = [0.7, 1, 1.4, 2]

export async function spiral(device: Device): Promise<Figure> {
  const scan = await limitedAngleChest(device, 128)
  async function row(measure: string, paper: string, settings: object) {
    const { error, strength, pairs } = await tuned(scan, spiralMethod, { iterations: 100, ...settings }, STRENGTHS)
    return { measure, paper, ours: `${error.toFixed(1)} (strength ${strength}, ${pairs.toFixed(0)} pairs)` }
  }
  return {
    name: 'spiral',
    title: '`spiral`',
    setup:
      'Harmany, Marcia and Willett, "This is SPIRAL-TAP". A chest of 128 x 128 pixels, seen over 135° with 200,000 counts. As in the paper, each row has the strength, of four from 0.7 to 2, that gives the lowest root mean square error, which is in per cent. Ours is one noise draw and at most 100 iterations.',
    rows: [
      await row('Total variation', '24.3', {}),
      await row('With `accuracy=tight`', '24.4', { accuracy: 'tight' }),
      await row('With `descent=none`', '24.9', { descent: 'none' }),
      await row('Daubechies wavelets', '28.1', { penalty: 'wavelet', wavelet: 'daubechies-6' }),
      await row('Partitions, averaged over shifts', '27.7', { penalty: 'partition-averaged' }),
      await row('One partition', '34.9', { penalty: 'partition' }),
    ],
    pictures: [],
  }
}

/** The mean steps that a root finder takes to come within 1e-6, for values from just above the threshold to 11. */
async function meanSteps(device: Device, finder: RootFinder): Promise<string> {
  const point = device.zeros([1, 1, 96]).write(Float32Array.from(range(96), (at) => 1.5 + at / 10))
  const after = async (steps: number) =>
    (await new LpProx(device, { p: 0.74, weight: 1, finder: { ...finder, steps } }).apply(point, 1)).read()
  const roots = await after(40)
  let taken = 0
  for (const steps of range(20))
    taken += (await after(steps)).filter((f, at) => Math.abs(f / roots[at] - 1) > 1e-6).length
  return (taken / roots.length).toFixed(1)
}

export async function lp(device: Device): Promise<Figure> {
  const solve = await spikeStudy(device, 100_000)
  const l1 = await solve(1, 0.01)
  const [warm, cold] = [await solve(0.05, 10, l1.image), await solve(0.05, 10)]
  return {
    name: 'spiral-lp',
    title: '`spiral` with `penalty=lp`',
    setup:
      'Adhikari and Marcia, "Nonconvex relaxation for Poisson intensity reconstruction": 1,500 spikes among 100,000 unknowns, from 40,000 measurements with 16% noise. Their matrix is not described. Ours has four random entries in each column.',
    rows: [
      { measure: 'False spikes: ℓ1, and p = 0.05', paper: '12, 0', ours: `${l1.false}, ${warm.false}` },
      { measure: 'True spikes found with p = 0.05', paper: '1500', ours: String(warm.found) },
      {
        measure: 'Error in per cent: ℓ1, and p = 0.05',
        paper: 'higher, 6.0',
        ours: `${l1.error.toFixed(1)}, ${warm.error.toFixed(1)}`,
      },
      {
        measure: 'From an ℓ1 start, against a cold one',
        paper: '30% less time',
        ours: `${l1.costs.length} + ${warm.costs.length} iterations, against ${cold.costs.length}`,
      },
      {
        measure: 'Steps to a root at p = 0.74: fixed point, Newton (Orkusyan and others)',
        paper: '2.69 to 1',
        ours: `${await meanSteps(device, ROOT_FINDERS['fixed-point'])}, ${await meanSteps(device, ROOT_FINDERS.newton)}`,
      },
    ],
    pictures: [],
    remarks:
      'The ℓ1 start shortens the ℓp stage, but not the whole run. The error is set by the noise in the true spikes, so ℓp does not lower it.',
  }
}
