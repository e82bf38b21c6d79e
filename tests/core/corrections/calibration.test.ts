import { describe, expect, test } from 'vitest'
import { rawScan } from '../../support/raw-scans'
import { meanNear, WATER } from '../../support/scans'
import { ANGLES, FAN, imageOf, RODS } from './support'

describe('HU calibration', () => {
  const unusual = RODS.map((shape) => ({ ...shape, value: 1.7 * shape.value }))
  test.each([{ calibrate: true }, { waterRegion: '-30,30,15', airRegion: '0,90,0,8' }])(
    '%j sets the scale',
    async (settings) => {
      const image = await imageOf(await rawScan(unusual, FAN, ANGLES, { noise: true }), settings)
      expect(image.unit).toBe('HU')
      for (const [centre, hu] of [
        [[0, 0], 0],
        [[40, 12], 1000],
        [[-15, -42], -500],
        [[-90, 0], -1000],
      ])
        expect(Math.abs(meanNear(image, centre, 8) - hu)).toBeLessThan(12)
      expect(image.report.waterMu / WATER).toBeCloseTo(1.7, 1.7)
      expect(image.report.warnings).toEqual([])
    },
  )

  test.each([
    [{ waterMu: 0.2 }, /not plausible.*-900 HU/],
    [{ waterMu: 0.002 }, /not plausible/],
    [{ waterRegion: '40,12,8', waterMu: WATER }, /0.02\/mm was expected/],
    [{ waterRegion: '28,12,10' }, /not uniform/],
    [{ waterRegion: '40,12,8', airRegion: '-15,-42,8' }, /far from 0/],
  ])('%j is warned of', async (settings, warning) => {
    expect((await imageOf(await rawScan(RODS, FAN, ANGLES), settings)).report.warnings.join()).toMatch(warning)
  })

  test.each([
    [{ waterRegion: '0,90,8', airRegion: '0,0,8' }, /cannot set the HU scale/],
    [{ waterRegion: '0,90,8' }, /cannot set the HU scale/],
    [{ waterRegion: '0,0,50,8' }, /holds no voxel/],
    [{ airRegion: '0,0' }, /x,y,radius/],
  ])('%j is refused', async (settings, message) => {
    await expect(imageOf(await rawScan(RODS, FAN, ANGLES), settings)).rejects.toThrow(message)
  })
})
