import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { filteredBackProjection } from '../../../../core/solvers/analytic/filtered-back-projection'
import { worstError } from '../../../support/arrays'
import { openDevice } from '../../../support/devices'
import { ellipsoidScan, problemOf, scanner, WATER } from '../../../support/scans'

test('FDK gives the same image whether its views come by quarter turns or, from a sequential file, in order', async () => {
  const shapes = [{ centre: [20, -10, 5], radii: [50, 30, 40], value: WATER }]
  const scan = ellipsoidScan(shapes, scanner({ type: 'cone', columns: 130, rows: 128 }), evenAngles(200))
  const problem = problemOf(await openDevice('cpu'), scan, { size: [25, 25, 30], voxel: [5, 5, 4], centre: [0, 0, 0] })
  async function reconstructed(sequential) {
    const [{ angles, lineIntegrals }] = scan.channels
    const order = []
    const channel = { angles, sequential, lineIntegrals: (view) => (order.push(view), lineIntegrals(view)) }
    const image = await finished(filteredBackProjection(problem, channel, { window: 'ramp', cutoff: 1 }))
    return { order, values: await image.read() }
  }
  const [turned, plain] = [await reconstructed(false), await reconstructed(true)]
  expect(plain.order).toEqual(range(200))
  expect(turned.order.slice(0, 96)).toContain(150)
  expect(worstError(turned.values, plain.values)).toBeLessThan(1e-4)
})

test('views that share their rows give nearly the exact image, even at the rim of the steepest rows', async () => {
  const shapes = [{ centre: [42, -10, 45], radii: [14, 14, 8], value: WATER }]
  const geometry = scanner({ type: 'cone', columns: 130, rows: 128, pixelSize: [1.8, 1.8] })
  const [scan, device] = [ellipsoidScan(shapes, geometry, evenAngles(271)), await openDevice('cpu')]
  const problem = problemOf(device, scan, { size: [8, 8, 24], voxel: [3, 3, 1], centre: [42, -10, 45] })
  const image = async (wholeGeometry) =>
    (
      await finished(
        filteredBackProjection({ ...problem, wholeGeometry }, scan.channels[0], { window: 'ramp', cutoff: 1 }),
      )
    ).read()
  // A far taller detector allows no sharing.
  const error = worstError(await image(geometry), await image({ ...geometry, rows: 5000 }))
  expect(error).toBeGreaterThan(0)
  expect(error).toBeLessThan(0.015)
})
