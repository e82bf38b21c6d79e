import { expect, test } from 'vitest'
import { range, radians } from '../../core/base/numbers'
import { projectEllipsoids } from '../../core/data/phantoms/ellipsoid'
import { firstVoxel } from '../../core/geometry/grid'
import { viewsAt, VIEW } from '../../core/geometry/projection-plan'
import { innerProduct, randomValues, worstError } from '../support/arrays'
import { referenceBack, referenceBackFiltered, referenceForward } from '../support/reference-projector'
import { onEachBackend } from './backends'
import { scanner, SCANNERS } from './scanners'

const ELLIPSOID = { centre: [2, -1, 0.5], radii: [7, 5, 4], value: 0.02 }

/** Each voxel holds the mean of eight samples. Indexed y, x, z. */
function voxelise({ centre, radii, value }, grid) {
  const [nx, ny, nz] = grid.size
  const origin = firstVoxel(grid)
  return Float32Array.from({ length: nx * ny * nz }, (_, i) => {
    const index = [Math.floor(i / nz) % nx, Math.floor(i / nz / nx), i % nz]
    let inside = 0
    for (let corner = 0; corner < 8; corner++) {
      let distance = 0
      for (let axis = 0; axis < 3; axis++) {
        const position = origin[axis] + (index[axis] + ((corner >> axis) & 1) / 2 - 0.25) * grid.voxel[axis]
        distance += ((position - centre[axis]) / radii[axis]) ** 2
      }
      if (distance < 1) inside++
    }
    return (value * inside) / 8
  })
}

onEachBackend((open) => {
  test('projects as the reference does, with a pair of transposes', async () => {
    const device = await open()
    for (const [name, parts] of Object.entries(SCANNERS)) {
      const { plan } = scanner(parts)
      const projector = device.projector(plan)
      const [x, y] = [randomValues(projector.volumeShape, 1), randomValues(projector.projectionShape, 2)]
      const volume = device.zeros(projector.volumeShape).write(x)
      const projections = device.zeros(projector.projectionShape).write(y)
      const [forward, back] = [await projector.forward(volume).read(), await projector.back(projections).read()]
      expect.soft(worstError(forward, referenceForward(plan, x)), `forward: ${name}`).toBeLessThan(1e-4)
      expect.soft(worstError(back, referenceBack(plan, y)), `back: ${name}`).toBeLessThan(1e-4)
      const mismatch = Math.abs(innerProduct(forward, y) / innerProduct(x, back) - 1)
      expect.soft(mismatch, `transposes: ${name}`).toBeLessThan(1e-5)
      for (const width of name.includes('block') ? [1, 1.2, 2, 2.6, 5] : [1, 2.6]) {
        const filtered = await projector.backFiltered(projections, width).read()
        const error = worstError(filtered, referenceBackFiltered(plan, y, width))
        expect.soft(error, `FBP over ${width} rows: ${name}`).toBeLessThan(1e-4)
      }
    }
  })

  test('takes the rows of FBP from a turned view, alone or in a bundle', async () => {
    const device = await open()
    const [angles, middles] = [
      [10, 11.5, 13, 50, 48, 100, 200, 201],
      [11.5, 11.5, 11.5, 49, 49, 100, 202, 203],
    ]
    for (const name of ['cone', 'cone on an arc', 'cone, one slice', 'cone, tall']) {
      const { plan } = scanner({ ...SCANNERS[name], angles, startZ: 2 })
      angles.forEach((angle, view) => (viewsAt(plan, view)[VIEW.rowTurn] = radians(middles[view] - angle)))
      const projector = device.projector(plan)
      const values = randomValues(projector.projectionShape, 2)
      for (const width of name === 'cone, tall' ? [1, 4.4, 17] : [1]) {
        const volume = await projector.backFiltered(device.zeros(projector.projectionShape).write(values), width).read()
        expect.soft(worstError(volume, referenceBackFiltered(plan, values, width)), name).toBeLessThan(1e-4)
      }
    }
  })

  test('adds to its target', async () => {
    const device = await open()
    for (const name of ['cone, a radius and a subset', 'fan, one row']) {
      const projector = device.projector(scanner({ ...SCANNERS[name], radius: 8.3 }).plan)
      const volume = device.filled(projector.volumeShape, 1)
      const projections = device.filled(projector.projectionShape, 1)
      for (const project of [
        (into?) => projector.forward(volume, into),
        (into?) => projector.back(projections, into),
        (into?) => projector.backFiltered(projections, 1, into),
      ]) {
        const alone = project()
        const values = await alone.read()
        const start = randomValues(alone.shape, 3, 0, Math.max(...values))
        const expected = values.map((value, i) => value + start[i])
        expect(worstError(await project(alone.write(start)).read(), expected)).toBeLessThan(1e-5)
      }
    }
  })

  test('stays a pair of transposes at the size of a clinical slice', async () => {
    const device = await open({ bufferElements: 30_000 })
    const { plan } = scanner({
      ...{ type: 'fan', detector: 'arc', sourceToAxis: 570, sourceToDetector: 1040, columns: 900, rows: 1 },
      ...{
        pixelSize: [1, 1],
        angles: [0, 44, 133],
        grid: { size: [300, 280, 1], voxel: [1, 1, 1], centre: [9, 0, 0] },
      },
    })
    const projector = device.projector(plan)
    const [x, y] = [randomValues(projector.volumeShape, 4, -1), randomValues(projector.projectionShape, 5, -1)]
    const forward = await projector.forward(device.zeros(projector.volumeShape).write(x)).read()
    const back = await projector.back(device.zeros(projector.projectionShape).write(y)).read()
    const size = Math.sqrt(innerProduct(forward, forward) * innerProduct(y, y))
    expect(Math.abs(innerProduct(forward, y) - innerProduct(x, back)) / size).toBeLessThan(1e-5)
    expect(worstError(forward, referenceForward(plan, x))).toBeLessThan(1e-3)
  })

  test('gives the line integrals of an ellipsoid', async () => {
    const device = await open({ bufferElements: 20_000 })
    const grid = { size: [52, 44, 30], voxel: [0.3, 0.26, 0.3], centre: [1.8, -1.2, 0.4] }
    const values = voxelise(ELLIPSOID, grid)
    const detector = { columns: 80, rows: 44, pixelSize: [0.5, 0.45], angles: [-20, 7, 31], grid }
    for (const parts of [
      { type: 'parallel', pixelSize: [0.3, 0.25] },
      { type: 'fan' },
      { type: 'fan', detector: 'arc', angles: [100, 225] },
      { type: 'cone', angles: [170, 290] },
      { type: 'cone', detector: 'arc', sourceToAxis: 25, sourceToDetector: 45, startZ: -9, centre: [40, 56] },
      { type: 'cone', startZ: -2, feedPerView: 2 },
      { type: 'tomosynthesis' },
    ]) {
      const { geometry, poses, plan } = scanner({ ...detector, ...parts })
      const { rows, columns } = geometry
      const projector = device.projector(plan)
      const actual = await projector.forward(device.zeros(projector.volumeShape).write(values)).read()
      const exact = poses.flatMap((pose) => {
        const view = projectEllipsoids([ELLIPSOID], geometry, pose)
        return range(rows * columns).map((i) => view[(rows - 1 - (i % rows)) * columns + Math.floor(i / rows)])
      })
      const error = exact.map((value, i) => actual[i] - value)
      const energy = innerProduct(exact, exact)
      expect(Math.sqrt(innerProduct(error, error) / energy), JSON.stringify(parts)).toBeLessThan(0.03)
      expect(Math.abs(innerProduct(error, exact) / energy), JSON.stringify(parts)).toBeLessThan(0.005)
    }
  })
})
