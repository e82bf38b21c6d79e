import { describe, expect, it } from 'vitest'
import { finished } from '../../../core/data/progress'
import { decompose, type DecomposeRecipe } from '../../../core/engine/decompose'
import type { EnergyImage } from '../../../core/methods/spectral/decompose/energy-image'
import { worstError } from '../../support/arrays'
import { onEachDevice, openDevice } from '../../support/devices'
import { FAT, GRID, imageAt, imageOf, VIAL, WATER } from '../../support/energy-images'
import { deviationNear, mapOf, meanNear } from '../../support/scans'

const decomposed = async (images: EnergyImage[], recipe: DecomposeRecipe = {}) =>
  finished(decompose(images, recipe, await openDevice('cpu')))

onEachDevice((open) => {
  it('separates a noisy monoenergetic pair, with no iodine in water or air', async () => {
    const pair = [imageAt(50, { noise: 12 }), imageAt(100, { noise: 8 })]
    const device = await open()
    const result = await finished(decompose(pair, { settings: { keV: '70,40' } }, device))
    const iodine = mapOf(result, 'iodine')
    expect(meanNear(iodine, VIAL, 10)).toBeCloseTo(8, 1)
    expect(Math.abs(meanNear(iodine, WATER, 14))).toBeLessThan(0.05)
    expect(Math.abs(meanNear(iodine, [0, 0], 110, 92))).toBeLessThan(0.05)
    expect(Math.abs(meanNear(mapOf(result, 'vnc'), VIAL, 10))).toBeLessThan(3)
    for (const [keV, place] of [
      [70, VIAL],
      [40, VIAL],
      [70, FAT],
    ] as const) {
      expect(
        Math.abs(meanNear(mapOf(result, `vmi-${keV}`), place, 10) - meanNear(imageAt(keV), place, 10)),
      ).toBeLessThan(4)
    }
    const raw = await finished(decompose(pair, { settings: { strength: 0 } }, device))
    expect(deviationNear(iodine, WATER, 14)).toBeLessThan(0.5 * deviationNear(mapOf(raw, 'iodine'), WATER, 14))
    expect(result.derivation).toMatch(/from reconstructed images .* not from projections/)
  })
})

describe('decompose', () => {
  it('gives the same maps slab by slab', async () => {
    const pair = [imageAt(50, { noise: 12 }), imageAt(100, { noise: 8 })]
    const [whole, sliced] = [await decomposed(pair), await decomposed(pair, { memoryMiB: 0.1 })]
    whole.maps.forEach((map, i) => expect(worstError(sliced.maps[i].values, map.values)).toBe(0))
  })

  it('matches another grid by position, and leaves air where it does not reach', async () => {
    const grid = { size: [80, 76, 5], voxel: [2.5, 2.5, 2], centre: [4, -3, 6] } as const
    const result = await decomposed([imageAt(50), imageAt(100, { grid })])
    const iodine = mapOf(result, 'iodine')
    expect(iodine.grid).toEqual(GRID)
    expect(meanNear(iodine, [...VIAL, 7.5], 4)).toBeCloseTo(8, 2)
    expect(meanNear(iodine, [...VIAL, -7.5], 4)).toBe(0)
    expect(result.report.warnings.join()).toMatch(/5\d% of the object lies outside/)
    await expect(decomposed([imageAt(50), imageAt(100, { grid: { ...grid, centre: [0, 0, 90] } })])).rejects.toThrow(
      /do not overlap/,
    )
  })

  it('shows no iodine where the second tube’s field of view ends', async () => {
    const narrow = imageAt(100)
    narrow.values.forEach((_, at) => at % 64 < 20 && (narrow.values[at] = -1024))
    const result = await decomposed([imageAt(50), narrow])
    expect(meanNear(mapOf(result, 'iodine'), [-60, 0], 8)).toBe(0)
    expect(result.report.warnings.join()).toMatch(/lies outside/)
  })

  it('estimates the spectra of two voltages, and says so', async () => {
    // HU for each mg/ml of iodine, as clinical scanners give in a 20 cm phantom.
    const atVoltage = (kVp: number, perMg: number) => ({
      ...imageOf(({ water, iodine }) => 1000 * (water - 1) + iodine * perMg),
      kVp,
    })
    const result = await decomposed([atVoltage(80, 42), atVoltage(140, 22)])
    expect(Math.abs(meanNear(mapOf(result, 'iodine'), VIAL, 10) / 8 - 1)).toBeLessThan(0.1)
    expect(meanNear(mapOf(result, 'iodine'), WATER, 10)).toBeCloseTo(0, 3)
    expect(result.report.warnings.join()).toMatch(/spectra are estimated/)
    expect(result.report.settings).toMatchObject({ kVp: [80, 140], solver: 'least-squares' })
  })

  it.each([
    ['HU', [0, 41_000], [0, 21_000]],
    ['HU above air', [1000, 42_000], [1000, 22_000]],
    ['cm²/g', [0.2, 8.4], [0.18, 3.96]],
  ])('takes a basis table in %s for images in HU', async (_, ...readings) => {
    const pair = [42, 22].map((perMg) => imageOf(({ water, iodine }) => 1000 * (water - 1) + iodine * perMg))
    const result = await decomposed(pair, { basis: { materials: ['Water', 'I'], readings } })
    expect(meanNear(mapOf(result, 'i'), VIAL, 10)).toBeCloseTo(8, 2)
    expect(meanNear(mapOf(result, 'water'), VIAL, 10)).toBeCloseTo(1000, 0)
  })

  it('maps materials that only the basis table knows', async () => {
    const readings = [
      [2, 30],
      [1, 50],
    ]
    const pair = readings.map(([a, b]) => ({
      ...imageOf(({ water, iodine }) => a * water + (b * iodine) / 1000),
      unit: undefined,
    }))
    const result = await decomposed(pair, { basis: { materials: ['Gel', '../Agent X'], readings } })
    expect(result.maps.map(({ name }) => name)).toEqual(['gel', 'agent-x'])
    expect(meanNear(result.maps[1], VIAL, 10)).toBeCloseTo(8, 2)
  })

  it('finds fractions by triplets', async () => {
    const result = await decomposed([imageAt(70), imageAt(140)], { settings: { solver: 'triplets', median: true } })
    expect(meanNear(mapOf(result, 'fat-fraction'), FAT, 10)).toBeCloseTo(1, 2)
    expect(meanNear(mapOf(result, 'air-fraction'), [0, 0], 110, 95)).toBeCloseTo(1, 2)
    expect(meanNear(mapOf(result, 'iodine'), VIAL, 10)).toBeCloseTo(8, 0)
  })

  it('refuses what cannot be a pair', async () => {
    const of = (image: EnergyImage, attributes: object) => ({ ...image, origin: { attributes: { ...attributes } } })
    const [low, high] = [imageAt(50), imageAt(100)]
    await expect(decomposed([low])).rejects.toThrow(/two or more energies/)
    await expect(decomposed([low, low])).rejects.toThrow(/too alike/)
    await expect(decomposed([low, { ...high, keV: undefined }])).rejects.toThrow(/states no energy/)
    await expect(decomposed([low, { ...high, unit: 'Bq/ml' }])).rejects.toThrow(/does not hold attenuation/)
    await expect(decomposed([low, high], { settings: { kVp: 80 } })).rejects.toThrow(/one value for each/)
    await expect(decomposed([of(low, { PatientID: 'a' }), of(high, { PatientID: 'b' })])).rejects.toThrow(
      /different patients/,
    )
    const moved = await decomposed([of(low, { FrameOfReferenceUID: '1.2' }), of(high, { FrameOfReferenceUID: '1.3' })])
    expect(moved.report.warnings.join()).toMatch(/not registered/)
  })
})
