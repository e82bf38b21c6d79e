import { expect, it } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { applied, transposed } from '../../../../core/base/numerics/matrix'
import { seededRandom } from '../../../../core/base/random'
import { basisOf } from '../../../../core/costs/basis'
import { deriveMaps, planMaps } from '../../../../core/methods/spectral/derived-maps'
import { makeNonnegative } from '../../../../core/methods/spectral/nonnegative'
import {
  TRIPLET_KEV,
  TRIPLET_MATERIALS,
  tripletFractions,
  tripletLibrary,
} from '../../../../core/methods/spectral/triplets'
import { attenuation } from '../../../../core/physics/attenuation'
import { innerProduct, worstError } from '../../../support/arrays'
import { onEachDevice } from '../../../support/devices'

/** Coordinate descent, run far past convergence. */
function nonnegativeFit(readings: number[][], measured: number[]) {
  const columns = transposed(readings)
  const amounts = columns.map(() => 0)
  const residual = [...measured]
  for (let pass = 0; pass < 2000; pass++) {
    columns.forEach((column, m) => {
      const change = Math.max(innerProduct(column, residual) / innerProduct(column, column), -amounts[m])
      amounts[m] += change
      column.forEach((entry, c) => (residual[c] -= change * entry))
    })
  }
  return amounts
}

const BASIS = basisOf(TRIPLET_MATERIALS)
const READINGS = BASIS.map(({ mu }) => TRIPLET_KEV.map(mu))

it('keeps the paper’s five triplets, with contrast in blood first', () => {
  const named = tripletLibrary(BASIS).map((triplet) => triplet.map((m) => BASIS[m].name).join(' '))
  expect(named).toEqual(['blood omnipaque air', 'fat blood bone', 'fat blood air', 'blood bone air', 'fat bone air'])
})

onEachDevice((open) => {
  const arraysOf = (device: Awaited<ReturnType<typeof open>>, voxels: number[][]) =>
    transposed(voxels).map((values) => device.zeros([1, values.length, 1]).write(Float32Array.from(values)))
  const voxelsOf = async (arrays: ReturnType<typeof arraysOf>) =>
    transposed(await Promise.all(arrays.map(async (array) => [...(await array.read())])))

  it.each([2, 6])('solves non-negative least squares for %i materials', async (size) => {
    const device = await open()
    const random = seededRandom(size)
    const readings = range(8).map(() => range(size).map((m) => random() * 3 ** m))
    const free = range(60).map(() => range(size).map((m) => (random() - 0.35) / 3 ** m))
    const amounts = arraysOf(device, free)
    makeNonnegative(device, amounts, readings)
    const expected = free.map((voxel) => nonnegativeFit(readings, applied(readings, voxel)))
    const scaled = (voxels: number[][]) => voxels.flatMap((voxel) => voxel.map((amount, m) => amount * 3 ** m))
    expect(worstError(scaled(await voxelsOf(amounts)), scaled(expected))).toBeLessThan(1e-5)
  })

  it('returns the fractions of a mixture from the first triplet, and sums to 1 outside all', async () => {
    const device = await open()
    const mixtures = [
      [0, 0.9, 0.04, 0, 0.06],
      [0, 0.3, 0.5, 0, 0.2],
      [0.7, 0.25, 0, 0, 0.05],
    ]
    const pairs = [...mixtures.map((mixture) => applied(transposed(READINGS), mixture)), [0.05, 0.05], [-0.001, 0.001]]
    const found = await voxelsOf(tripletFractions(device, arraysOf(device, pairs), READINGS, tripletLibrary(BASIS)))
    expect(worstError(found.slice(0, 2).flat(), mixtures.slice(0, 2).flat())).toBeLessThan(1e-6)
    expect(worstError(found[2], mixtures[2])).toBeLessThan(1e-4)
    found.forEach((fractions, voxel) => {
      expect(sum(fractions)).toBeCloseTo(1, 4)
      expect(fractions.filter((fraction) => fraction !== 0).length).toBeLessThanOrEqual(3)
      expect(worstError(applied(transposed(READINGS), fractions), pairs[voxel])).toBeLessThan(1e-4)
    })
  })

  it('replaces a contrast solution by blood, and reports its iodine', async () => {
    const device = await open()
    const plans = planMaps(BASIS, { keV: [70], maps: ['VNC'], amounts: 'fraction' })
    const maps = deriveMaps(device, arraysOf(device, [[0, 0.98, 0.02, 0, 0]]), plans)
    const valueOf = async (name: string) => (await maps.find((map) => map.name === name)!.values.read())[0]
    expect(await valueOf('vnc')).toBeCloseTo(attenuation('blood', 70), 7)
    expect(await valueOf('iodine')).toBeCloseTo(0.02 * 300, 1)
    expect(await valueOf('omnipaque-fraction')).toBeCloseTo(0.02, 7)
  })
})
