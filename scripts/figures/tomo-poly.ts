import { quantile } from '../../core/base/numbers'
import type { Device } from '../../core/device/device'
import type { Volume } from '../../core/geometry/grid'
import { INSERTS, PLATE_GRID, plateScan, signalToNoise } from '../../tests/support/plate'
import { run } from '../../tests/support/scans'
import { rowsByCase, type Figure } from './figure'

export async function tomoPoly(device: Device): Promise<Figure> {
  const scan = plateScan()
  const imageBy = async (method: string, settings = {}) =>
    (await run(device, scan, { ...PLATE_GRID, method, settings })).maps[0]
  const [plain, simplified] = [await imageBy('fbp'), await imageBy('tomo-poly', { iterations: 8 })]
  const rows = (measure: string, paper: string, image: Volume) =>
    rowsByCase(
      measure,
      INSERTS.map((_, k) => `insert ${k + 1}`),
      paper,
      INSERTS.map((insert) => signalToNoise(image, insert).toFixed(1)),
    )
  const picture = (caption: string, volume: Volume) => {
    const [nx, ny] = volume.grid.size
    const slice = volume.values.filter(
      (_, at) =>
        Math.floor(at / nx) % ny === 3 && Math.abs((at % nx) - nx / 2) < 26 && Math.abs(at / (nx * ny) - 30) < 22,
    )
    return { caption, volume, axis: 1, index: 3, window: [quantile(slice, 0.01), quantile(slice, 0.998)] } as const
  }
  return {
    name: 'tomo-poly',
    title: '`tomo-poly`',
    setup:
      'Mejia Bustamante, "Iterative Polyenergetic Digital Tomosynthesis Reconstructions for Breast Cancer Screening". The dissertation measured plates, with results in plots only. Ours is a simulated slab in 15 views over 15°. Each row gives the signal difference over the noise, for one of three glandular inserts.',
    rows: [
      ...rows('FBP', 'lower', plain),
      ...rows(
        'Monoenergetic likelihood, 10 iterations',
        'lower',
        await imageBy('tomo-poly', { model: 'monoenergetic', iterations: 10 }),
      ),
      ...rows(
        'Quadratic model, 8 iterations',
        'edge artefacts',
        await imageBy('tomo-poly', { model: 'quadratic', iterations: 8 }),
      ),
      ...rows('Simplified model, 8 iterations', 'highest', simplified),
    ],
    pictures: [picture('a slice through an insert, `fbp`', plain), picture('`tomo-poly`', simplified)],
    remarks:
      'The lead over FBP reproduces, though FBP also suffers from a slab that is wider than the detector. The lead over the other two does not: all three are close.',
  }
}
