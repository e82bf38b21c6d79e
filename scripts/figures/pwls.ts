import { rodOf } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Device } from '../../core/device/device'
import { attenuation } from '../../core/physics/attenuation'
import { effectiveEnergy } from '../../core/physics/beam-spectrum'
import { typicalCtBeam } from '../../core/physics/presets'
import { deviationNear, ellipsoidScan, meanNear, run, scanner } from '../../tests/support/scans'
import { THORAX } from '../../tests/support/thorax'
import { rowsByCase, type Figure } from './figure'

export async function pwls(device: Device): Promise<Figure> {
  const noisy = ellipsoidScan(THORAX, scanner(), evenAngles(250), 3e4)
  const [plain] = (await run(device, noisy, { method: 'fbp' })).maps
  const after = async (iterations: number) =>
    (await run(device, noisy, { method: 'pwls', settings: { iterations, subsets: 10 } })).maps[0]
  const [early, late] = [await after(2), await after(5)]
  const gains = (image: typeof plain) =>
    [[[0, -10], 16] as const, [[0, 48], 9] as const].map(
      ([centre, radius]) =>
        `${(100 * (1 - deviationNear(image, centre, radius) / deviationNear(plain, centre, radius))).toFixed(0)}%`,
    )

  const beam = typicalCtBeam(120)
  const bones = [
    [42, 42],
    [-42, 42],
    [42, -42],
    [-42, -42],
  ]
  const shapes = [rodOf('water', 0, 0, 95), ...bones.map(([x, y]) => rodOf('bone', x, y, 18, 2))]
  const hardened = simulateScan({
    shapes,
    geometry: scanner({ columns: 192, pixelSize: [2, 2] }),
    angles: evenAngles(240),
    channels: [{ beam }],
    noise: false,
  })
  const [mu] = (await run(device, hardened, { method: 'fbp', units: 'mu' })).maps
  const water = attenuation('water', effectiveEnergy(beam))
  const uncorrected = { ...mu, values: mu.values.map((value) => value / water) }
  const [density] = (await run(device, hardened, { method: 'pwls-poly' })).maps
  return {
    name: 'pwls',
    title: '`pwls` and `pwls-poly`',
    setup:
      'Elbakri and Fessler, "Statistical X-ray computed tomography image reconstruction with beam hardening correction". Both they and we simulate. Their thorax and dose are not given, so ours is a stand-in with 30,000 photons a ray, at default strength, where edges are at least as sharp as in FBP. They segment the true phantom; we segment the scan.',
    rows: [
      ...rowsByCase('Noise below FBP after 2 iterations', ['heart', 'spine'], ['60%', '49%'], gains(early)),
      ...rowsByCase('Noise below FBP after 5 iterations', ['heart', 'spine'], ['78%', '53%'], gains(late)),
      ...rowsByCase(
        'Water between bones (1 g/ml)',
        ['uncorrected', '`pwls-poly`'],
        'pictures only',
        [uncorrected, density].map((image) => meanNear(image, [0, 42], 10).toFixed(3)),
      ),
      { measure: 'Bone (2 g/ml)', paper: 'pictures only', ours: meanNear(density, bones[0], 12).toFixed(3) },
    ],
    pictures: [
      { caption: 'thorax, `fbp`', volume: plain, window: [0.016, 0.024] },
      { caption: '`pwls`', volume: late, window: [0.016, 0.024] },
      { caption: 'bone and water, `fbp`', volume: uncorrected, window: [0.8, 1.2] },
      { caption: '`pwls-poly`', volume: density, window: [0.8, 1.2] },
    ],
  }
}
