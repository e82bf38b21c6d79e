import type { Settings } from '../../../core/base/settings'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import type { Device } from '../../../core/device/device'
import type { Volume } from '../../../core/geometry/grid'
import { errorInHu, lowDoseScan, TORSO } from '../../../tests/support/low-dose'
import { meanNear, run, scanner, WATER } from '../../../tests/support/scans'
import type { Figure } from '../figure'
import { table } from '../markdown'
import { pictured } from '../page'

const METHODS = ['fbp', 'pwls', 'shifted-poisson', 'mpg', 'transmission-descent', 'pnpg']

/** Photons in the open beam, and the electronic noise. */
const DOSES = [
  [1e6, 20],
  [1e5, 20],
  [3e4, 20],
  [1e4, 20],
  [5e3, 20],
  [1e4, 100],
  [5e3, 100],
]

/** The paper's RMS errors in HU, for FBP, PWLS, shifted Poisson and MPG. */
const PUBLISHED = [
  { photons: 1e4, sigma: 20, errors: '160, 52, 52, 52' },
  { photons: 1e4, sigma: 100, errors: '459, 133, 70, 64' },
  { photons: 5e3, sigma: 100, errors: '592, 187, 83, 76' },
]

const errorOf = (image: Volume) => errorInHu(image, TORSO).toFixed(0)
const biasOf = (image: Volume) => `${Math.round(1000 * (meanNear(image, [0, 10], 35) / WATER - 1))}`.replace('-', '−')

async function atDose(device: Device, photons: number, sigma: number) {
  const geometry = scanner({ detector: 'arc', columns: 192, pixelSize: [4, 4] })
  const { scan, starved } = await lowDoseScan(TORSO, geometry, evenAngles(240), { photons, sigma })
  const imageBy = async (method: string, settings?: Settings) =>
    (await run(device, scan, { method, settings, size: [128, 128, 1], voxel: [3.125, 3.125, 3] })).maps[0]
  const images: Record<string, Volume> = {}
  for (const method of METHODS) images[method] = await imageBy(method)
  return { photons, sigma, starved, images, imageBy }
}

/** Error against dose as Markdown, and the same scans beside the paper on MPG. */
export async function doseSeries(device: Device): Promise<{ text: string; figure: Figure }> {
  const series = []
  for (const [photons, sigma] of DOSES) series.push(await atDose(device, photons, sigma))
  const header = ['Photons', 'σ', 'Readings ≤ 0', ...METHODS.map((method) => `\`${method}\``)]
  const rows = series.map(({ photons, sigma, starved, images }) => [
    photons.toLocaleString('en'),
    sigma,
    `${(100 * starved).toFixed(1)}%`,
    ...METHODS.map((method) => `${errorOf(images[method])} (${biasOf(images[method])})`),
  ])
  const shown = series.find(({ photons, sigma }) => photons === 5e3 && sigma === 20)!
  const pictures = ['fbp', 'pwls', 'shifted-poisson', 'mpg'].map((method) => ({
    caption: `\`${method}\`${method === 'fbp' ? ' at 5,000 photons and σ = 20' : ''}`,
    volume: shown.images[method],
    window: [0.5 * WATER, 1.5 * WATER] as const,
  }))
  const text = [
    '### Error against dose',
    'A torso of 36 by 26 cm, from 240 fan-beam views of 192 rays, on 128² voxels, at default settings. Each cell is the RMS error in HU over the body, edges included, and in brackets the mean error at its centre. σ is the electronic noise in counts. At the highest dose the error is mostly at the outline, where the statistical methods ring and FBP does not.',
    table(header, rows),
    pictured('low-dose', pictures),
  ].join('\n\n')

  const beside = []
  for (const { photons, sigma, errors } of PUBLISHED) {
    const { images, imageBy } = series.find((dose) => dose.photons === photons && dose.sigma === sigma)!
    const shifted = await imageBy('shifted-poisson', { penalty: 'tv' })
    const ours = [images.fbp, images.pwls, shifted, images.mpg].map(errorOf).join(', ')
    beside.push({ measure: `${photons.toLocaleString('en')} photons, σ = ${sigma}`, paper: errors, ours })
  }
  const figure = {
    name: 'mpg',
    title: '`mpg` and `shifted-poisson`',
    setup:
      'Ding, Long, Zhang and Fessler, "Statistical image reconstruction using mixed Poisson-Gaussian noise model for X-ray CT". Each cell holds the RMS errors in HU of FBP, PWLS, shifted Poisson and MPG. They scan the XCAT phantom in 3-D; ours is the slice above, with `penalty=tv` for the last two and Huber’s for PWLS.',
    rows: beside,
    pictures: [],
    remarks:
      'The paper’s gain of MPG over shifted Poisson does not reproduce. At such σ the shifted counts are never clipped, and the two costs have nearly the same gradient.',
  }
  return { text: `${text}\n`, figure }
}
