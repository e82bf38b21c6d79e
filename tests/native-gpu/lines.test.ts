import { expect, test } from 'vitest'
import { range } from '../../core/base/numbers'
import { LineProjector, withFactors, withResolution } from '../../core/costs/pet/system'
import { uploadVolume } from '../../core/device/layout'
import { linePlanner, scannerGrid } from '../../core/geometry/pet/line-plan'
import { fieldRadius, segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { innerProduct, randomValues, worstError } from '../support/arrays'
import { openDevice } from '../support/devices'
import { SMALL } from '../support/pet'
import { onEachBackend } from './backends'

const GE_SPAN = [
  { least: -4, most: -4, planes: 2 },
  { least: -3, most: -2, planes: 7 },
  { least: -1, most: 1, planes: 11 },
  { least: 2, most: 3, planes: 7 },
  { least: 4, most: 4, planes: 2 },
]

const SCANNERS = {
  'span 1': [SMALL, [23, 19], [7, 9]],
  'span 3, mashed, arc-corrected': [
    { ...SMALL, views: 12, bins: 30, binSize: 6, segments: segmentsOfSpan(6, 3, 4) },
    [40, 44],
    [4, 4],
  ],
  'span 2, voxels wider than bins': [{ ...SMALL, viewOffset: -170, segments: GE_SPAN }, [7, 8], [25, 25]],
  'one ring': [{ ...SMALL, rings: 1, segments: segmentsOfSpan(1, 1, 0) }, [21, 21], [8, 8]],
  'many rings': [
    { ...SMALL, rings: 19, ringSpacing: 6, bins: 15, segments: segmentsOfSpan(19, 7, 17) },
    [13, 13],
    [6, 6],
  ],
}

function projectorOf(
  device,
  [scanner, size, voxel],
  views = [0, 5, 10, 3, 8, 1].map((twelfth) => (twelfth * scanner.views) / 12),
) {
  const grid = scannerGrid(scanner, size, voxel)
  return { grid, lines: new LineProjector(device, linePlanner(scanner, grid, fieldRadius(scanner))(views)) }
}

/** Both directions on random arrays, each added to an array that holds ones. */
async function applied(device, operator) {
  const [image, bins] = [randomValues(operator.volumeShape, 1, -0.3), randomValues(operator.projectionShape, 2, -0.3)]
  const [forward, back] = [
    operator.forward(device.zeros(operator.volumeShape).write(image), device.filled(operator.projectionShape, 1)),
    operator.back(device.zeros(operator.projectionShape).write(bins), device.filled(operator.volumeShape, 1)),
  ]
  const [projected, gathered] = [await forward.read(), await back.read()].map((values) =>
    values.map((value) => value - 1),
  )
  return { projected, gathered, mismatch: Math.abs(innerProduct(projected, bins) / innerProduct(gathered, image) - 1) }
}

/** A Gaussian blob's integral along each line of docs/formats/pet.md, worked out without the product's geometry. */
function blobIntegrals(
  { radius, crystals, ringSpacing, viewOffset, views, bins, binSize, segments },
  chosen,
  centre,
  sigma,
) {
  return chosen.flatMap((view) =>
    range(bins).flatMap((bin) => {
      const angle = ((viewOffset + (180 * view) / views + (90 / views - 180 / crystals)) * Math.PI) / 180
      const s = binSize ? (bin - (bins >> 1)) * binSize : radius * Math.sin((Math.PI * (bin - (bins >> 1))) / crystals)
      const half = Math.sqrt(radius ** 2 - s ** 2)
      return segments.flatMap(({ least, most, planes }) =>
        range(planes).map((plane) => {
          const middle = ((plane - (planes - 1) / 2) * ringSpacing) / (least === most ? 1 : 2)
          const offset = [s * Math.cos(angle), s * Math.sin(angle), middle].map((mm, axis) => mm - centre[axis])
          const along = [half * Math.sin(angle), -half * Math.cos(angle), (-(least + most) * ringSpacing) / 4]
          const miss = innerProduct(offset, offset) - innerProduct(offset, along) ** 2 / innerProduct(along, along)
          return sigma * Math.sqrt(2 * Math.PI) * Math.exp(-miss / (2 * sigma ** 2))
        }),
      )
    }),
  )
}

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
    const operator = withFactors(device, withResolution(device, lines, grid, 9), factors)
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
    const blob = Float32Array.from(range(50 * 54 * 63), (at) => {
      const index = [at % 50, Math.floor(at / 50) % 54, Math.floor(at / 2700)]
      const offset = index.map((step, axis) => (step - (grid.size[axis] - 1) / 2) * grid.voxel[axis] - centre[axis])
      return Math.exp(-innerProduct(offset, offset) / (2 * sigma ** 2))
    })
    const projected = await lines.forward(uploadVolume(device, grid, blob)).read()
    expect(worstError(projected, blobIntegrals(scanner, views, centre, sigma))).toBeLessThan(0.025)
  })
})
