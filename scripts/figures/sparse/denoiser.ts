import { mean } from '../../../core/base/numbers'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import type { Device } from '../../../core/device/device'
import type { Volume } from '../../../core/geometry/grid'
import { openScan } from '../../../electron/engine/open-scan'
import { errorInHu, INSERTS } from '../../../tests/support/few-views'
import { discFile } from '../../../tests/support/helsinki-discs'
import { ellipsoidScan, run, scanner, valuesNear } from '../../../tests/support/scans'
import { denoisingScore, UNSEEN_PHANTOMS, unseenScan } from '../../../tests/support/unseen-phantoms'
import type { Raster } from '../figure'
import { nameOf, table } from '../markdown'
import { pictured } from '../page'

const DOSES = [5e3, 2e4, 1e5]
const DENOISED = { method: 'fbp', settings: { denoise: true } }

export async function unseenPhantoms(device: Device): Promise<string> {
  const rows = []
  const pictures: Raster[] = []
  for (const [name, regions] of Object.entries(UNSEEN_PHANTOMS)) {
    for (const photons of DOSES) {
      const { errors, gain, shift, shiftWithEdges, images } = await denoisingScore(
        device,
        await unseenScan(device, regions, photons),
      )
      const figures = [errors.plain, errors.gaussian, errors.denoised, gain, shift, shiftWithEdges]
      rows.push([name, photons.toLocaleString('en'), ...figures.map((figure) => figure.toFixed(1))])
      if (photons !== 2e4 || name !== 'lobes and shading') continue
      const captions = { plain: '`fbp`', gaussian: 'the best Gaussian', denoised: '`denoise=true`' }
      for (const key of ['plain', 'gaussian', 'denoised'] as const)
        pictures.push({ caption: captions[key], volume: images[key], window: [-200, 300] })
    }
  }
  return [
    '### Phantoms of kinds that it was not trained on',
    'Simulated. Errors are RMS in HU over the object, against the FBP of the same scan without noise. The Gaussian has the best width for each row. The last two columns give the most that any region’s mean moves from plain FBP, in HU: two voxels in from its edges, as a measurement is drawn, and with its edges.',
    table(['Phantom', 'Photons a ray', '`fbp`', 'Gaussian', 'Denoised', 'Gain, dB', 'Moved', 'With edges'], rows),
    pictured('denoiser', pictures),
  ].join('\n\n')
}

export async function errorAgainstDose(device: Device): Promise<string> {
  const rows = []
  for (const recipe of [{ method: 'fbp' }, DENOISED, { method: 'learned-prior' }, { method: 'pwls' }]) {
    const errors = []
    for (const photons of DOSES) {
      const { maps } = await run(device, ellipsoidScan(INSERTS, scanner(), evenAngles(180), photons), recipe)
      errors.push(errorInHu(maps[0], INSERTS).toFixed(1))
    }
    rows.push([nameOf(recipe), ...errors])
  }
  return [
    '### After a reconstruction, or as the prior',
    'Simulated: the inserts of the `few-views` section, in 180 views. RMS error in HU, away from edges.',
    table(['Method', ...DOSES.map((photons) => `${photons.toLocaleString('en')} photons`)], rows),
  ].join('\n\n')
}

/** Alternate views make two scans with independent noise, so one can judge the other's denoised image. */
export async function measuredScan(device: Device): Promise<string> {
  const scan = await openScan(discFile('ta_full'))
  const [channel] = scan.channels
  async function half(parity: number, settings = {}): Promise<Volume> {
    const angles = channel.angles.slice(0, 720).filter((_, view) => view % 2 === parity)
    const channels = [{ ...channel, angles, lineIntegrals: (view: number) => channel.lineIntegrals(2 * view + parity) }]
    return (await run(device, { ...scan, channels }, { method: 'fbp', settings, units: 'mu' })).maps[0]
  }
  const [plain, denoised, other] = [await half(0), await half(0, DENOISED.settings), await half(1)]
  const inDisc = (a: Volume, b?: Volume) =>
    valuesNear({ ...a, values: a.values.map((value, at) => value - (b?.values[at] ?? 0)) }, [0, 0], 33)
  const squares = (a: Volume) => mean(inDisc(a, other).map((value) => value ** 2))
  const [noise, left] = [squares(plain) / 2, squares(denoised) - squares(plain) / 2].map(Math.sqrt)
  const moved = (1000 * Math.abs(mean(inDisc(denoised, plain)))) / mean(inDisc(plain))
  return [
    '### A measured scan',
    `An acrylic disc with holes, from the Helsinki Tomography Challenge 2022 (Meaney, Silva de Moura and Siltanen, doi:10.5281/zenodo.6984868, CC BY 4.0). Its even views were reconstructed and denoised, and judged against its odd views, whose noise is their own. The RMS error within the disc, edges included, falls from ${noise.toPrecision(2)} to ${left.toPrecision(2)} /mm, or by ${(20 * Math.log10(noise / left)).toFixed(1)} dB. The disc’s mean moves by ${moved.toFixed(2)} parts in a thousand.`,
    pictured('denoiser-measured', [
      { caption: '`fbp`', volume: plain, window: [0.015, 0.045] },
      { caption: '`denoise=true`', volume: denoised, window: [0.015, 0.045] },
    ]),
  ].join('\n\n')
}
