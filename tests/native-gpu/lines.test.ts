import { expect, test } from 'vitest'
import { LineProjector, withFactors, withResolution } from '../../core/costs/pet/system'
import { uploadVolume } from '../../core/device/layout'
import { linePlanner, scannerGrid } from '../../core/geometry/pet/line-plan'
import { fieldRadius, segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { innerProduct, randomValues, worstError } from '../support/arrays'
import { openDevice } from '../support/devices'
import { linesOf } from '../support/emission/timed-scan'
import { SMALL } from '../support/pet'
import { applied, blobOn, SCANNERS } from '../support/pet-lines'
import { onEachBackend } from './backends'

function projectorOf(
  device,
  [scanner, size, voxel],
  views = [0, 5, 10, 3, 8, 1].map((twelfth) => (twelfth * scanner.views) / 12),
) {
  const grid = scannerGrid(scanner, size, voxel)
  return { grid, lines: new LineProjector(device, linePlanner(scanner, grid, fieldRadius(scanner))(views)) }
}

/** A Gaussian blob's integral along each line. */
const blobIntegrals = (scanner, views, centre, sigma) =>
  linesOf(scanner, views).map(({ middle, along }) => {
    const offset = middle.map((mm, axis) => mm - centre[axis])
    const miss = innerProduct(offset, offset) - innerProduct(offset, along) ** 2
    return sigma * Math.sqrt(2 * Math.PI) * Math.exp(-miss / (2 * sigma ** 2))
  })

onEachBackend((open, kind) => {
  test('the PET pair are transposes, and agree between the devices', async () => {
    const [device, cpu] = [await open(), await openDevice('cpu')]
    for (const [name, setting] of Object.entries(SCANNERS)) {
      const own = await applied(device, projectorOf(device, setting).lines)
      expect(own.mismatch, name).toBeLessThan(1e-5)
      if (kind === 'cpu') continue
      const other = await applied(cpu, projectorOf(cpu, setting).lines)
      expect(worstError(own.projected, other.projected), name).toBeLessThan(1e-4)
      expect(worstError(own.gathered, other.gathered), name).toBeLessThan(1e-4)
    }
  })

  test('they stay transposes with a resolution model and factors', async () => {
    const device = await open()
    const { grid, lines } = projectorOf(device, SCANNERS['span 3, mashed, arc-corrected'])
    const factors = device.zeros(lines.projectionShape).write(randomValues(lines.projectionShape, 3))
    const operator = withFactors(device, withResolution(device, lines, lines.plan, grid, 9), factors)
    const { mismatch, gathered } = await applied(device, operator)
    expect(mismatch).toBeLessThan(1e-5)
    expect(gathered[0]).toBe(0)
  })

  test.each([
    [
      'span 1',
      {
        segments: [-22, 0, 9].map((difference) => ({
          least: difference,
          most: difference,
          planes: 32 - Math.abs(difference),
        })),
      },
    ],
    ['span 9, mashed, arc-corrected', { views: 12, binSize: 4, segments: segmentsOfSpan(32, 9, 13) }],
  ])('a blob off centre projects to its exact integrals: %s', async (_, changes) => {
    const device = await open({ bufferElements: 40_000, operations: 2 ** 26 })
    const scanner = { ...SMALL, rings: 32, ringSpacing: 5, crystals: 120, views: 60, bins: 56, ...changes }
    const [views, centre, sigma] = [[1, 4, 8, 11].map((view) => (view * scanner.views) / 12), [28, -35, 9], 13]
    const { grid, lines } = projectorOf(device, [scanner, [50, 54], [3, 3]], views)
    const projected = await lines.forward(uploadVolume(device, grid, blobOn(grid, centre, sigma))).read()
    expect(worstError(projected, blobIntegrals(scanner, views, centre, sigma))).toBeLessThan(0.025)
  })
})
