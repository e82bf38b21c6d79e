import { existsSync } from 'node:fs'
import type { Recipe } from '../../../core/data/job'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import type { Device } from '../../../core/device/device'
import { errorInHu, INSERTS } from '../../../tests/support/few-views'
import { DISC_ARCS, discFile, scoreDisc } from '../../../tests/support/helsinki-discs'
import { NO_OUTSIDE_DATA } from '../../../tests/support/outside-data'
import { ellipsoidScan, run, scanner } from '../../../tests/support/scans'
import type { Raster } from '../figure'
import { nameOf, table } from '../markdown'
import { pictured } from '../page'

const RECIPES: Recipe[] = [
  { method: 'fbp' },
  { method: 'sirt' },
  { method: 'osc-tv' },
  { method: 'pwls' },
  { method: 'pnpg' },
  { method: 'pnpg', settings: { penalty: 'wavelet' } },
  { method: 'gpsr' },
  { method: 'gpsr', settings: { debias: true } },
  { method: 'learned-prior' },
]

const SCANS = [
  { views: 20, arc: 360 },
  { views: 40, arc: 360 },
  { views: 80, arc: 360 },
  { views: 160, arc: 360 },
  { views: 60, arc: 120 },
]

export async function errorAgainstViews(device: Device): Promise<string> {
  const rows = []
  const pictures: Raster[] = []
  for (const recipe of RECIPES) {
    const errors = []
    for (const { views, arc } of SCANS) {
      const [volume] = (await run(device, ellipsoidScan(INSERTS, scanner(), evenAngles(views, arc), 1e5), recipe)).maps
      errors.push(errorInHu(volume, INSERTS).toFixed(1))
      if (views === 40 && !recipe.settings && ['fbp', 'pnpg', 'gpsr'].includes(recipe.method))
        pictures.push({ caption: `${nameOf(recipe)} of 40 views`, volume, window: [0.016, 0.024] })
    }
    rows.push([nameOf(recipe), ...errors])
  }
  return [
    '### Error against the number of views',
    'Simulated: a fan-beam scan of a water cylinder with six even inserts, with 100,000 photons in each of 128 columns. The figure is the RMS error in HU, leaving out 2.5 mm on each side of every edge. Even inserts favour total variation.',
    table(['Method', ...SCANS.map(({ views, arc }) => `${views} views${arc < 360 ? ` in ${arc}°` : ''}`)], rows),
    pictured('few-views', pictures),
  ].join('\n\n')
}

const DISC_RUNS: [Recipe, number][] = [
  [{ method: 'fbp' }, 512],
  [{ method: 'pnpg' }, 512],
  [{ method: 'pnpg' }, 128],
  [{ method: 'pnpg', settings: { penalty: 'wavelet' } }, 128],
  [{ method: 'gpsr' }, 128],
  [{ method: 'sirt' }, 128],
]

export async function measuredDiscs(device: Device): Promise<string> {
  if (!existsSync(discFile('01a_limited')))
    throw new Error(`These figures need the measured discs, and ${NO_OUTSIDE_DATA}.`)
  const rows = []
  const pictures: Raster[] = []
  for (const [recipe, edge] of DISC_RUNS) {
    const scores = []
    for (const [disc, arc] of Object.entries(DISC_ARCS)) {
      const { image, score } = await scoreDisc(device, disc, recipe, edge)
      scores.push(score.toFixed(3))
      if (recipe.method === 'pnpg' && edge === 512)
        pictures.push({ caption: `\`pnpg\` of ${arc}°`, volume: image, window: [0, 0.05] })
    }
    rows.push([nameOf(recipe), `${edge}²`, ...scores])
  }
  return [
    '### Measured discs on short arcs',
    'Measured: acrylic discs with holes, from the Helsinki Tomography Challenge 2022 (Meaney, Silva de Moura and Siltanen, doi:10.5281/zenodo.6984868, CC BY 4.0). The figure is the Matthews correlation between our image, cut at Otsu’s threshold, and the authors’ mask from the full scan; 1 is a perfect match. No method is told that the object is a disc, or of one material.',
    table(['Method', 'Grid', ...Object.entries(DISC_ARCS).map(([disc, arc]) => `${disc}, ${arc}°`)], rows),
    pictured('short-arcs', pictures),
  ].join('\n\n')
}
