import { describe, expect, test } from 'vitest'
import { sum } from '../../../core/base/numbers'
import { binned } from '../../../core/corrections/binning'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { BODY, FLAT, rawScan, worstError } from '../../support/raw-scans'
import { meanNear, scanner, WATER } from '../../support/scans'
import { CONE, FAN, GRID, imageOf, RODS } from './support'

describe('binning and cropping', () => {
  test.each([
    [{ binning: 3 }, 'fbp'],
    [{ crop: '5,2,9,3' }, 'fbp'],
    [{ crop: [3, 0, 4, 1], binning: 2 }, 'cgls'],
  ])('%j keeps places and values', async (settings, method) => {
    const fine = scanner({ type: 'cone', columns: 100, rows: 56, pixelSize: [3.6, 3.6], centre: [51.3, 29.4], roll: 3 })
    const scan = await rawScan(BODY, fine, evenAngles(40))
    const image = await imageOf(scan, settings, { ...GRID, method })
    expect(worstError(image, BODY)).toBeLessThan(0.025)
    // A wrong centre row would move the ball up or down.
    const [above, below] = [12, -12].map((dz) => meanNear(image, [-30, 22, 2 + dz], 5))
    expect(Math.abs(above - below) / WATER).toBeLessThan(0.025)
    expect(image.report.geometry.centre).toEqual([51.3, 29.4])
    expect(Object.keys(image.report.corrections)).toEqual(expect.arrayContaining(Object.keys(settings)))
  })

  test('counts and electronic variance add up', async () => {
    const scan = await rawScan(BODY, CONE, [0, 90], { channel: { electronicNoise: 3 } })
    const [channel] = binned(scan, [2, 2]).channels
    expect(sum(await channel.counts(0)) / sum(await scan.channels[0].counts(0))).toBeCloseTo(1, 6)
    expect([channel.openBeam[0], channel.electronicNoise]).toEqual([4 * FLAT, 6])
  })

  test.each([
    [{ crop: '70,70' }, /leaves too little/],
    [{ crop: '1,2,3' }, /left,right/],
    [{ binning: 20 }, /too few/],
  ])('%j is refused', async (settings, message) => {
    await expect(imageOf(await rawScan(RODS, FAN, evenAngles(10)), settings)).rejects.toThrow(message)
  })
})
