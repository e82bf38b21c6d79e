import type { Device } from '../../core/device/device'
import { PATIENT_AXES } from '../../core/geometry/grid'
import { chestScan, fractionError, threeDecompositions, TISSUES } from '../../tests/support/chest'
import { conditionNumbers } from '../../tests/support/conditioning'
import { spikeProblem } from '../../tests/support/pvc-spikes'
import { rowsByCase, type Figure } from './figure'

const DECOMPOSITIONS = ['image domain', 'filtered image domain', '`multi-material`']

const PRECONDITIONERS = ['no preconditioner', 'Barber’s', 'the paper’s']

const PUBLISHED = [
  ['156', '102', '51'],
  ['135', '63', '19'],
  ['4.0', '3.3', '1.4'],
  ['38', '35', '17'],
  ['50', '42', '41'],
]

export async function multiMaterial(device: Device): Promise<Figure> {
  const all = await threeDecompositions(device, chestScan(192, 300))
  const [, filtered, likelihood] = all
  return {
    name: 'multi-material',
    title: '`multi-material`',
    setup:
      'Long and Fessler, "Multi-Material Decomposition Using Statistical Image Reconstruction for Spectral CT". Both they and we simulate a chest at the same doses; ours is a smaller one made of discs. Each row gives 1000 times the RMS error of a fraction. The paper compares its penalised likelihood with the image-domain method, without and with a median filter.',
    rows: TISSUES.flatMap((tissue, l) =>
      rowsByCase(
        `Error of ${tissue}`,
        DECOMPOSITIONS,
        PUBLISHED[l],
        all.map((maps) => (1000 * fractionError(maps[l], tissue)).toPrecision(3)),
      ),
    ),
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
  const errors = (measure: string, stop: number, material: number) =>
    rowsByCase(
      measure,
      PRECONDITIONERS,
      'plots only',
      runs.map((run) => run[stop].errors[material].toFixed(3)),
    )
  const picture = (caption: string, values: Float32Array) => ({
    caption,
    volume: { grid, axes: PATIENT_AXES, values },
    window: [0, 1.1] as const,
  })
  return {
    name: 'spectral-linearized',
    title: '`spectral-linearized`',
    setup:
      'Hu, Andersen and Nagy, "Spectral Computed Tomography with Linearization and Preconditioning". Both they and we simulate PVC spikes in plexiglass, in five windows. This is their plain model from empty maps, with penalty weights of our choosing. Errors are relative, and each is given for three choices of preconditioner.',
    rows: [
      ...rowsByCase(
        'Condition number',
        ['plain', 'preconditioned'],
        ['2.0e6', '2.6e4'],
        [plain, preconditioned].map((value) => value.toExponential(1).replace('+', '')),
      ),
      ...errors('Plexiglass error after 25 iterations', 0, 0),
      ...errors('PVC error after 25 iterations', 0, 1),
      ...errors('Plexiglass error after 300', 1, 0),
      ...errors('PVC error after 300', 1, 1),
    ],
    pictures: [
      picture('plexiglass after 25 iterations, with no preconditioner', runs[0][0].maps[0]),
      picture('with it', runs[2][0].maps[0]),
      picture('PVC after 300', runs[2][1].maps[1]),
    ],
    remarks: 'The paper’s clear lead over Barber’s preconditioner did not reproduce: the two nearly tie.',
  }
}
