import { expect, onTestFinished, test, vi } from 'vitest'
import { resolveSettings } from '../../../../core/base/settings'
import { RobustFit } from '../../../../core/costs/robust-fit'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { reconstructPet } from '../../../../core/engine/pet/reconstruct'
import { restoreFrames } from '../../../../core/methods/ct/robust-newton/restore'
import { robustEmission } from '../../../../core/methods/pet/robust-newton'
import { robustSettings } from '../../../../core/methods/shared/robust-settings'
import { blurredFrame } from '../../../support/blurred-frame'
import { onEachDevice, openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import { TORSO } from '../../../support/emission/pictures'
import { spikyPet, spikyScan } from '../../../support/faulty-scans'
import { errorInHu, INSERTS } from '../../../support/few-views'
import { meanNear, run, scanner, WATER } from '../../../support/scans'

const SMALL = { columns: 64, pixelSize: [6, 6] } as const
/** The FWHM at the axis of a Gaussian of one column. */
const BLUR = (2.355 * 6 * 570) / 1040

const errorOf = async (device, scan, method, settings = {}) =>
  errorInHu((await run(device, scan, { method, settings })).maps[0], INSERTS, 0)

const blurredScan = (spikes = 0) =>
  spikyScan(INSERTS, scanner(SMALL), evenAngles(60), { sigma: 1, spikes, photons: 1e6 })

test('restoring blurred projections with spikes beats the FBP of the same without spikes', async () => {
  const device = await openDevice('cpu')
  const restored = await errorOf(device, blurredScan(0.03), 'robust-newton', { blur: BLUR })
  expect(restored).toBeLessThan(0.85 * (await errorOf(device, blurredScan(), 'fbp')))
})

test('restoring a blurred image gives a thin rod back its contrast', async () => {
  const device = await openDevice('cpu')
  async function contrast(method, settings = {}) {
    const { maps } = await run(device, blurredScan(), { method, settings })
    return (meanNear(maps[0], [42, -46], 4) / WATER - 1) / 0.5
  }
  expect(await contrast('fbp')).toBeLessThan(0.7)
  expect(Math.abs((await contrast('robust-newton', { restore: 'image', blur: BLUR })) - 1)).toBeLessThan(0.15)
})

test('line integrals alone will do, since the photons are found from the noise', async () => {
  const device = await openDevice('cpu')
  const scan = spikyScan(INSERTS, scanner(SMALL), evenAngles(72), { spikes: 0.03 })
  const logged = { ...scan, channels: [{ ...scan.channels[0], counts: undefined, openBeam: undefined }] }
  const { maps, report } = await run(device, logged, { method: 'robust-newton', settings: { penaltyWeight: 0.1 } })
  expect(errorInHu(maps[0], INSERTS, 5)).toBeLessThan(30)
  expect(report.warnings.join()).toMatch(/[23]\.\d% of the readings were ignored/)
})

test('on emission data with hot bins it finds its own weight, and halves the error of OSEM', async () => {
  const device = await openDevice('cpu')
  const { scan, relativeError } = spikyPet({ spikes: 0.05 })
  const [osem, robust] = [
    await finished(reconstructPet(scan, { method: 'osem' }, device)),
    await finished(reconstructPet(scan, { method: 'robust-newton' }, device)),
  ]
  expect(relativeError(robust.maps[0])).toBeLessThan(relativeError(osem.maps[0]) / 2)
  expect(robust.report.warnings.join()).toMatch(/[45]\.\d% of the readings were ignored/)
})

onEachDevice((open) => {
  test('with a given weight, hot bins in emission data leave little trace', async () => {
    const { scan, relativeError } = spikyPet({ spikes: 0.05 })
    const recipe = { method: 'robust-newton', settings: { penaltyWeight: 0.3, iterations: 1 } }
    expect(relativeError((await finished(reconstructPet(scan, recipe, await open()))).maps[0])).toBeLessThan(0.18)
  })

  test('spikes in the frames of a cone beam leave no streaks', async () => {
    const geometry = scanner({ type: 'cone', columns: 40, rows: 4, pixelSize: [10, 10] })
    const [clean, scan] = [0, 0.02].map((spikes) => spikyScan(INSERTS, geometry, evenAngles(48), { spikes }))
    const restored = await errorOf(await open(), scan, 'robust-newton', { penaltyWeight: 0.1, iterations: 2 })
    const cpu = await openDevice('cpu')
    expect(restored).toBeLessThan(1.1 * (await errorOf(cpu, clean, 'fbp')))
    expect(restored).toBeLessThan(0.5 * (await errorOf(cpu, scan, 'fbp')))
  })
})

test('on emission data the preconditioner gets lower in as many steps', async () => {
  const scan = await flatEmission(await openDevice('cpu'), { activity: TORSO, trues: 1e5 })
  const costWith = async (precondition) =>
    (await scan.run(robustEmission, { precondition, penaltyWeight: 0.01, iterations: 1 })).costs.at(-1)
  expect(await costWith(true)).toBeLessThan(await costWith(false))
})

test('on blurred frames the preconditioner saves passes', async () => {
  const device = await openDevice('cpu')
  const { counts, grid } = (await blurredFrame(device, 0.02, 32)).model
  const frames = { counts: await counts.read(), grid, blur: 5, variance: 25 }
  const passes = vi.spyOn(RobustFit.prototype, 'hessianTimes')
  onTestFinished(() => passes.mockRestore())
  async function passesWith(precondition) {
    passes.mockClear()
    await finished(restoreFrames(device, frames, 1e-3, resolveSettings(robustSettings(20), { precondition })))
    return passes.mock.calls.length
  }
  expect(await passesWith(true)).toBeLessThan(0.8 * (await passesWith(false)))
})
