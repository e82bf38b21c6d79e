import { mean } from '../../../core/base/numbers'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import type { Device } from '../../../core/device/device'
import { lowDoseScan, TORSO } from '../../../tests/support/low-dose'
import { resolutionStudy } from '../../../tests/support/resolution-study'
import { run, scanner } from '../../../tests/support/scans'
import type { Figure, Raster } from '../figure'

async function predictedMaps(device: Device): Promise<Raster[]> {
  const geometry = scanner({ detector: 'arc', columns: 192, pixelSize: [4, 4] })
  const { scan } = await lowDoseScan(TORSO, geometry, evenAngles(240), { photons: 1e5, sigma: 0 })
  const pictures: Raster[] = []
  for (const penalty of ['quadratic', 'uniform-resolution']) {
    const settings = { penalty, fwhm: 9 }
    const { maps } = await run(device, scan, {
      method: 'pwls',
      settings,
      size: [128, 128, 1],
      voxel: [3.125, 3.125, 3],
    })
    pictures.push(
      { caption: `\`fwhm=9\` with \`penalty=${penalty}\``, volume: maps[0], window: [0.016, 0.024] },
      { caption: 'its map of resolution, from 0 to 12 mm', volume: maps[1], window: [0, 12] },
    )
  }
  return pictures
}

export async function resolution(device: Device): Promise<Figure[]> {
  const { penalties, pixels, fastWidths, exactWidths, meanError } = await resolutionStudy(device)
  const published = [
    ['conventional', 'Plain quadratic penalty, right at the centre', '2.7'],
    ['certainty', 'Certainty-based', '2.7'],
    ['aima', '`design=aima`', '2.3'],
    ['aimaWithNoFloor', 'The same with no floor', '2.5'],
    ['fiin', '`design=fiin`', '2.0'],
  ]
  const rows = []
  for (const [name, measure, paper] of published)
    rows.push({ measure, paper, ours: `${(await meanError(penalties[name])).toFixed(2)} mm` })

  const [errors, widths]: number[][] = [[], []]
  for (const pixel of pixels.filter((_, k) => k % 8 === 3)) {
    for (const factor of [0.1, 0.3, 1, 3]) {
      const penalty = { ...penalties.conventional, beta: factor * penalties.conventional.beta }
      widths.push(mean(await exactWidths(penalty, pixel)))
      errors.push(100 * Math.abs(mean(await fastWidths(penalty, pixel)) / widths.at(-1)! - 1))
    }
  }
  const span = `${Math.min(...widths).toFixed(1)} to ${Math.max(...widths).toFixed(1)}`
  return [
    {
      name: 'uniform-resolution',
      title: '`pwls` with `penalty=uniform-resolution`',
      setup: `Shi and Fessler, "Quadratic regularization design for 2-D CT". Each cell is the RMS difference from the target width over directions, as a mean over the body. Theirs is a clinical slice, in a unit that they do not state. Ours is an ellipse of 58 by 40 pixels of 1 mm in a parallel beam, with a target of 3.18 mm, by the fast analysis at ${pixels.length} pixels.`,
      rows,
      pictures: await predictedMaps(device),
      remarks: 'Both designs beat both baselines, but here the exact fit is no better than the closed formula.',
    },
    {
      name: 'resolution-analysis',
      title: 'The fast analysis behind `fwhm=`',
      setup: `Olafsson, Noll and Fessler, "Fast spatial resolution analysis of quadratic penalized least-squares image reconstruction with separate real and imaginary roughness penalty". Theirs is fMRI. Ours is the ellipse above, at ${errors.length} places and weights, with widths from ${span} pixels. The exact width comes from reconstructing the projection of one pixel.`,
      rows: [
        { measure: 'Mean error of the fast width', paper: 'under 1.2% to 3.7%', ours: `${mean(errors).toFixed(1)}%` },
        { measure: 'Largest error', paper: 'under 7.1%', ours: `${Math.max(...errors).toFixed(1)}%` },
      ],
      pictures: [],
    },
  ]
}
