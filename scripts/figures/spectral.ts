import type { Device } from '../../core/device/device'
import { PATIENT_AXES } from '../../core/geometry/grid'
import { chestScan, fractionError, threeDecompositions, TISSUES } from '../../tests/support/chest'
import { conditionNumbers } from '../../tests/support/conditioning'
import { spikeProblem } from '../../tests/support/pvc-spikes'
import type { Figure } from './figure'

const PUBLISHED = ['156 → 102 → 51', '135 → 63 → 19', '4.0 → 3.3 → 1.4', '38 → 35 → 17', '50 → 42 → 41']

export async function multiMaterial(device: Device): Promise<Figure> {
  const all = await threeDecompositions(device, chestScan(192, 300))
  const [, filtered, likelihood] = all
  return {
    name: 'multi-material',
    title: '`multi-material`',
    setup:
      'Long and Fessler, "Multi-Material Decomposition Using Statistical Image Reconstruction for Spectral CT". Both they and we simulate a chest at the same doses; ours is a smaller one made of discs. Each row gives 1000 times the RMS error of a fraction, for the image-domain method, the same through a median filter, and penalised likelihood.',
    rows: TISSUES.map((tissue, l) => ({
      measure: tissue,
      paper: PUBLISHED[l],
      ours: all.map((maps) => (1000 * fractionError(maps[l], tissue)).toPrecision(3)).join(' → '),
    })),
    pictures: [
      { caption: 'fat, filtered image domain', volume: filtered[0], window: [0, 1] },
      { caption: '`multi-material`', volume: likelihood[0], window: [0, 1] },
      { caption: 'contrast, filtered image domain', volume: filtered[2], window: [0, 0.05] },
      { caption: '`multi-material`', volume: likelihood[2], window: [0, 0.05] },
    ],
  }
}

export async function spectralLinearized(device: Device): Promise<Figure> {
  const [plain, preconditioned] = await conditionNumbers(device)
  const { grid, solve } = await spikeProblem(device, 64, 90, 50)
  const runs = [await solve('none', [25, 300]), await solve('barber', [25, 300]), await solve('kronecker', [25, 300])]
  const errors = (stop: number, material: number) => runs.map((run) => run[stop].errors[material].toFixed(3)).join(', ')
  const picture = (caption: string, values: Float32Array) => ({
    caption,
    volume: { grid, axes: PATIENT_AXES, values },
    window: [0, 1.1] as const,
  })
  return {
    name: 'spectral-linearized',
    title: '`spectral-linearized`',
    setup:
      'Hu, Andersen and Nagy, "Spectral Computed Tomography with Linearization and Preconditioning". Both they and we simulate PVC spikes in plexiglass, in five windows. This is their plain model from empty maps, with penalty weights of our choosing. Errors are relative, with no preconditioner, Barber’s, and the paper’s.',
    rows: [
      {
        measure: 'Condition number, plain → preconditioned',
        paper: '2.0e6 → 2.6e4',
        ours: `${plain.toExponential(1)} → ${preconditioned.toExponential(1)}`.replaceAll('+', ''),
      },
      { measure: 'Plexiglass error after 25 iterations', paper: 'plots only', ours: errors(0, 0) },
      { measure: 'PVC error after 25 iterations', paper: 'plots only', ours: errors(0, 1) },
      { measure: 'Plexiglass error after 300', paper: 'plots only', ours: errors(1, 0) },
      { measure: 'PVC error after 300', paper: 'plots only', ours: errors(1, 1) },
    ],
    pictures: [
      picture('plexiglass after 25 iterations, with no preconditioner', runs[0][0].maps[0]),
      picture('with it', runs[2][0].maps[0]),
      picture('PVC after 300', runs[2][1].maps[1]),
    ],
    remarks: 'The paper’s clear lead over Barber’s preconditioner did not reproduce: the two nearly tie.',
  }
}
