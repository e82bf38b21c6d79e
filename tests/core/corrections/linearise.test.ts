import { expect, test } from 'vitest'
import { linearised } from '../../../core/corrections/linearise'
import { projectEllipsoids, rod } from '../../../core/data/phantoms/ellipsoid'
import { rodOf } from '../../../core/data/phantoms/phantom'
import { simulateScan } from '../../../core/data/phantoms/simulate'
import { posesOf } from '../../../core/geometry/geometry'
import { attenuation } from '../../../core/physics/attenuation'
import { effectiveEnergy, waterMuOf } from '../../../core/physics/beam-spectrum'
import { BOWTIE, FAN, tube } from '../physics/support'

const scanOf = (shape, channel, noise = false) =>
  simulateScan({ shapes: [shape], geometry: FAN, angles: [30], channels: [channel], noise })

const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])))

test.each([
  ['water', 110, tube(120, 2.5, { bowtie: BOWTIE })],
  ['Al', 35, tube(140, 1)],
])('a cylinder of %s reads as at one energy', async (material, radius, beam) => {
  const scan = scanOf(rodOf(material, 9, -4, radius), { beam })
  const mu = attenuation(material, effectiveEnergy(beam))
  const exact = projectEllipsoids([rod(9, -4, radius, mu)], FAN, posesOf(FAN, [30])[0])
  const corrected = linearised(scan, material)
  expect(largestGap(await scan.channels[0].lineIntegrals(0), exact)).toBeGreaterThan(0.05)
  expect(largestGap(await corrected.channels[0].lineIntegrals(0), exact)).toBeLessThan(2e-4)
  expect(corrected.waterMu).toBe(waterMuOf(beam))
  const twice = linearised(corrected, material)
  expect(largestGap(await twice.channels[0].lineIntegrals(0), exact)).toBeLessThan(2e-4)
})

test('counts agree with the line integrals, and stay finite where they are negative', async () => {
  const scan = scanOf(rodOf('water', 0, 0, 120), { beam: tube(80, 3), photons: 500, electronicNoise: 4 }, true)
  const [channel] = linearised(scan).channels
  const [measured, counts] = [await scan.channels[0].counts(0), await channel.counts(0)]
  const integrals = await channel.lineIntegrals(0)
  expect(Math.min(...measured)).toBeLessThan(0)
  expect([...counts, ...integrals].every(Number.isFinite)).toBe(true)
  measured.forEach((count, i) => count > 0.5 && expect(Math.log(500 / counts[i])).toBeCloseTo(integrals[i], 4))
})

test('a scan without a spectrum is refused', () => {
  const scan = scanOf(rodOf('water', 0, 0, 50), { beam: tube(80, 3) })
  expect(() => linearised({ ...scan, channels: [{ ...scan.channels[0], beam: {} }] })).toThrow(/needs the spectrum/)
})
