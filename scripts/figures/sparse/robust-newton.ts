import { evenAngles } from '../../../core/data/phantoms/simulate'
import { finished } from '../../../core/data/progress'
import type { Device } from '../../../core/device/device'
import { reconstructPet } from '../../../core/engine/pet/reconstruct'
import { crossValidatedWeight } from '../../../core/solvers/cross-validation'
import { Preconditioner } from '../../../core/solvers/preconditioner'
import { blurredFrame, restoredFrame } from '../../../tests/support/blurred-frame'
import { spikyPet, spikyScan } from '../../../tests/support/faulty-scans'
import { errorInHu, INSERTS } from '../../../tests/support/few-views'
import { run, scanner } from '../../../tests/support/scans'
import type { Figure } from '../figure'

const pair = (values: readonly number[], digits: number) => values.map((value) => value.toFixed(digits)).join(' → ')

async function paperRows(device: Device): Promise<Figure['rows']> {
  const errors = async (outliers: number) => [
    (await restoredFrame(device, outliers, { threshold: 1e6 })).error,
    (await restoredFrame(device, outliers)).error,
  ]
  const innerSteps = [
    (await restoredFrame(device, 0.02, { precondition: false })).innerSteps,
    (await restoredFrame(device, 0.02)).innerSteps,
  ]
  const { model, start } = await blurredFrame(device, 0.05)
  const search = {
    between: [1e-6, 0.1],
    trials: 8,
    iterations: 6,
    preconditioner: new Preconditioner(device, model, model.counts.shape),
  } as const
  const byWeight = []
  for (const weight of [
    await finished(crossValidatedWeight(device, model, start(), search)),
    3e-5,
    1e-4,
    3e-4,
    1e-3,
    3e-3,
  ]) {
    byWeight.push((await restoredFrame(device, 0.05, { weight })).error)
  }
  return [
    {
      measure: 'Relative error with no outliers: plain → robust loss',
      paper: '0.310 → 0.308',
      ours: pair(await errors(0), 3),
    },
    { measure: 'With 10% outliers', paper: '0.380 → 0.310', ours: pair(await errors(0.1), 3) },
    {
      measure: 'With 5% outliers: best weight → cross-validated',
      paper: '0.309 → 0.311',
      ours: pair([Math.min(...byWeight), byWeight[0]], 3),
    },
    { measure: 'Conjugate-gradient steps: plain → preconditioned', paper: '179 → 72', ours: pair(innerSteps, 0) },
  ]
}

export async function robustNewton(device: Device): Promise<Figure> {
  const scanWith = (spikes: number) => spikyScan(INSERTS, scanner(), evenAngles(180), { sigma: 1, spikes })
  const imageOf = async (spikes: number, method: string, settings = {}) =>
    (await run(device, scanWith(spikes), { method, settings })).maps[0]
  const images = [
    await imageOf(0, 'fbp'),
    await imageOf(0.02, 'fbp'),
    await imageOf(0.02, 'robust-newton', { blur: 3.9 }),
  ]
  const emission = []
  for (const [spikes, method] of [
    [0, 'osem'],
    [0.05, 'osem'],
    [0.05, 'robust-newton'],
  ] as const) {
    const { scan, relativeError } = spikyPet({ spikes })
    const [volume] = (await finished(reconstructPet(scan, { method }, device))).maps
    emission.push({ volume, error: relativeError(volume) })
  }
  return {
    name: 'robust-newton',
    title: '`robust-newton`',
    setup:
      'Kubínová and Nagy, "Robust regression for mixed Poisson-Gaussian model". All is simulated. The first four rows follow their trial with a Gaussian blur, with ellipses of 64² pixels in place of their photograph. The last two give the plain method without spikes, the same with spikes, and `robust-newton` with spikes.',
    rows: [
      ...(await paperRows(device)),
      {
        measure: 'CT with a blur of 3.9 mm and 2% spikes: RMS error in HU, edges included',
        paper: 'not tried',
        ours: pair(
          images.map((image) => errorInHu(image, INSERTS, 0)),
          0,
        ),
      },
      {
        measure: 'PET with 5% hot bins: relative error',
        paper: 'not tried',
        ours: pair(
          emission.map(({ error }) => error),
          2,
        ),
      },
    ],
    pictures: [
      { caption: 'CT with spikes, `fbp`', volume: images[1], window: [0.014, 0.026] },
      { caption: '`robust-newton`', volume: images[2], window: [0.014, 0.026] },
      { caption: 'PET with hot bins, `osem`', volume: emission[1].volume, window: [0, 1] },
      { caption: '`robust-newton`', volume: emission[2].volume, window: [0, 1] },
    ],
  }
}
