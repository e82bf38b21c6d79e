import { expect, test } from 'vitest'
import { rod } from '../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { Device } from '../../../../core/device/device'
import { filteredBackProjection } from '../../../../core/solvers/analytic/filtered-back-projection'
import { worstError } from '../../../support/arrays'
import { openDevice } from '../../../support/devices'
import { discArtefact } from '../../../support/disc-stack'
import { watched } from '../../../support/large-jobs'
import { ellipsoidScan, meanNear, problemOf, run, scanner, WATER } from '../../../support/scans'

const HELIX = { type: 'cone', columns: 56, rows: 8, pixelSize: [6.5, 6.5], startZ: -40, feedPerView: 0.4 }
const RODS = [rod(4, -3, 80, WATER), rod(40, 12, 16, WATER)]
const GRID = { size: [44, 40, 9], voxel: [4, 4, 4] }

test('the water between discs is shaded less than by FDK of thin slabs, which leaves 52 HU', async () => {
  expect(await discArtefact(await openDevice('cpu'), 64, 90)).toBeLessThan(40)
})

test('each view is read once, and little memory gives the same image', async () => {
  const { backend } = await openDevice('cpu')
  const shapes = [{ centre: [20, -10, 5], radii: [50, 30, 14], value: WATER }]
  const scan = ellipsoidScan(shapes, scanner({ ...HELIX, startZ: 40, feedPerView: -0.3 }), evenAngles(275, 1650))
  async function reconstructed(arrayBytes) {
    const [{ angles, lineIntegrals }] = scan.channels
    const [order, spy] = [[], watched(backend)]
    const problem = problemOf(new Device(spy.backend, { arrayBytes }), scan, {
      size: [12, 10, 27],
      voxel: [9, 9, 4],
      centre: [0, 0, 0],
    })
    const channel = { angles, lineIntegrals: (view) => (order.push(view), lineIntegrals(view)) }
    const image = await finished(filteredBackProjection(problem, channel, { window: 'ramp', cutoff: 1 }))
    expect(order).toEqual([...new Set(order)].sort((a, b) => a - b))
    return { values: await image.read(), most: spy.seen.most }
  }
  const [ample, little] = [await reconstructed(1e9), await reconstructed(1e5)]
  expect(little.most).toBeLessThan(ample.most / 4)
  expect(worstError(little.values, ample.values)).toBeLessThan(1e-5)
})

test.each([
  ['parallel rays', { type: 'parallel', pixelSize: [3.5, 3.5] }],
  ['a fan of several rows', { type: 'fan' }],
  ['a pitch of 0.1', { startZ: -12, feedPerView: 0.05 }, 480],
  ['a pitch of 3', { startZ: -150, feedPerView: 1.5 }],
  ['under one turn', { startZ: -8 }, 40],
  ['one row under thick slices', { type: 'fan', rows: 1, pixelSize: [6.5, 2], startZ: -20, feedPerView: 0.04 }, 1000],
  ['an object wider than the detector', { columns: 40 }, 200, 0.05],
])('values are right with %s', async (_, changes, views = 200, tolerance = 0.01) => {
  const scan = ellipsoidScan(RODS, scanner({ ...HELIX, ...changes }), evenAngles(views, 6 * views))
  const [image] = (await run(await openDevice('cpu'), scan, { method: 'fbp', units: 'mu', ...GRID })).maps
  for (const z of [-4, 4]) {
    expect(Math.abs(meanNear(image, [-25, 10, z], 12) / WATER - 1)).toBeLessThan(tolerance)
    expect(Math.abs(meanNear(image, [40, 12, z], 6) / WATER / 2 - 1)).toBeLessThan(2 * tolerance)
  }
})
