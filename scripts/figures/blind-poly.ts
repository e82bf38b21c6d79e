import { existsSync } from 'node:fs'
import { quantile } from '../../core/base/numbers'
import { linearised } from '../../core/corrections/linearise'
import type { Device } from '../../core/device/device'
import { CASTINGS, castingCupping, CASTINGS_FOLDER, openCasting } from '../../tests/support/castings'
import { ironDisc } from '../../tests/support/iron-disc'
import { run } from '../../tests/support/scans'
import { rowsByCase, type Figure } from './figure'

async function castingRows(device: Device): Promise<Figure['rows']> {
  const rows = []
  for (const name of Object.keys(CASTINGS) as (keyof typeof CASTINGS)[]) {
    const scan = await openCasting(name)
    const imageBy = async (method: string) => (await run(device, scan, { method, size: [400, 400, 1] })).maps[0]
    const cupping = castingCupping([await imageBy('fbp'), await imageBy('blind-poly')])
    const shares = cupping.map((share) => `${share.toFixed(1)}%`)
    rows.push(...rowsByCase(`Cupping of the measured ${name}`, ['`fbp`', '`blind-poly`'], 'pictures only', shares))
  }
  return rows
}

export async function blindPoly(device: Device): Promise<Figure> {
  const { scan, recipe, errorOf } = ironDisc(96, 60)
  const imageBy = async (method: string, settings = {}, from = scan) =>
    (await run(device, from, { ...recipe, method, settings })).maps[0]
  const straight = linearised(scan, 'Fe')
  const [plain, blind] = [await imageBy('fbp'), await imageBy('blind-poly')]
  const simulated = [
    ['FBP', 'the largest', plain],
    ['FBP, linearised with the true spectrum', 'up to 20 times the next', await imageBy('fbp', {}, straight)],
    ['Penalised least squares, linearised likewise', '0.55%', await imageBy('pwls', {}, straight)],
    [
      '`blind-poly` with the true spectrum and material',
      'about 0.13 to 0.20%',
      await imageBy('blind-poly', { material: 'Fe' }),
    ],
    ['`blind-poly`', 'slightly more', blind],
  ] as const
  if (!existsSync(CASTINGS_FOLDER)) console.error('The measured castings are missing, so their rows are left out.')
  return {
    name: 'blind-poly',
    title: '`blind-poly`',
    setup:
      'Gu and Dogandžić, "Blind X-ray CT Image Reconstruction from Polychromatic Poisson Measurements". The first rows are relative square errors, ignoring scale, for simulated iron at 140 kV from 60 views: theirs on 512² with a tuned weight, ours on 96² with the default. The last are their own measured castings, on 400². There, cupping compares the material 5 to 12 detector pixels under the surface with the core.',
    rows: [
      ...simulated.map(([measure, paper, image]) => ({ measure, paper, ours: `${errorOf(image).toFixed(2)}%` })),
      ...(existsSync(CASTINGS_FOLDER) ? await castingRows(device) : []),
    ],
    pictures: [plain, blind].map((volume, after) => ({
      caption: after ? '`blind-poly`' : 'iron, `fbp`',
      volume,
      window: [0, 1.15 * quantile(volume.values, 0.99)],
    })),
    remarks:
      'The paper’s blind method is nearly as good as the one that knows the spectrum. That did not reproduce at default settings. Its lead over least squares is fragile: stopped early, as by `optimizer=subsets`, least squares is ahead.',
  }
}
