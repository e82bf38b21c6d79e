import { expect, test } from 'vitest'
import { mean, range } from '../../../../core/base/numbers'
import { projectEllipsoids, rod } from '../../../../core/data/phantoms/ellipsoid'
import { posesOf } from '../../../../core/geometry/geometry'
import { positionOf } from '../../../../core/geometry/grid'
import { openDevice } from '../../../support/devices'
import { run, scanner } from '../../../support/scans'

const [WIRE, RADIUS, VIEWS, COLUMNS] = [[6.3, -4.1], 0.05, 240, 96]

/** A thin wire in a parallel beam. Each pixel holds the exact area of the wire in its strip. */
function wireScan(pitch: number) {
  const geometry = scanner({ type: 'parallel', columns: COLUMNS, pixelSize: [pitch, pitch] })
  const angles = range(VIEWS).map((view) => (180 * view) / VIEWS)
  const areaUpTo = (offset) => {
    const t = Math.max(-1, Math.min(1, offset / RADIUS))
    return RADIUS ** 2 * (Math.asin(t) + t * Math.sqrt(1 - t * t))
  }
  async function lineIntegrals(view) {
    const at = WIRE[0] * Math.cos((Math.PI * view) / VIEWS) + WIRE[1] * Math.sin((Math.PI * view) / VIEWS)
    const edge = (column) => (column - COLUMNS / 2) * pitch - at
    return Float32Array.from(range(COLUMNS), (column) => (areaUpTo(edge(column + 1)) - areaUpTo(edge(column))) / pitch)
  }
  const channels = [{ angles, electronicNoise: 0, lineIntegrals }]
  return { name: 'wire', geometry, channels, warnings: () => [], close() {} }
}

/** The same wire in a diverging beam with pixels of `pitch` at the axis, each the mean of many rays. */
function divergingScan(pitch: number, changes, turns = 1) {
  const [RAYS, width] = [24, (pitch * 1040) / 570]
  const geometry = scanner({ type: 'cone', columns: COLUMNS, rows: 8, pixelSize: [width, width], ...changes })
  const fine = scanner({ detector: geometry.detector, columns: RAYS * COLUMNS, pixelSize: [width / RAYS, width] })
  const angles = range(turns * VIEWS).map((view) => (360 * view) / VIEWS)
  const wire = rod(...WIRE, RADIUS, 1)
  const rows = posesOf(fine, angles.slice(0, VIEWS)).map((pose) => {
    const rays = projectEllipsoids([wire], fine, pose)
    return range(COLUMNS).map((column) => mean(rays.subarray(RAYS * column, RAYS * (column + 1))))
  })
  const lineIntegrals = async (view) => Float32Array.from(range(8).flatMap(() => rows[view % VIEWS]))
  return { ...wireScan(pitch), geometry, channels: [{ angles, electronicNoise: 0, lineIntegrals }] }
}

/** Where the transform of the wire's image falls to half of the wire's true area, in line pairs per cm. */
async function measured(device, pitch: number, kernel: string, scan = wireScan(pitch)) {
  const settings = { kernel, faultyPixels: false, openBeam: false }
  const grid = { size: [80, 80, 1], voxel: [0.2, 0.2, pitch], centre: [...WIRE, 0] }
  const { maps, report } = await run(device, scan, { method: 'fbp', units: 'mu', settings, ...grid })
  const xs = range(80).map((column) => positionOf(maps[0], [column, 0, 0])[0] - WIRE[0])
  const transfer = (f) =>
    (mean(maps[0].values.map((value, at) => value * Math.cos(0.2 * Math.PI * f * xs[at % 80]))) * 16 ** 2) /
    (Math.PI * RADIUS ** 2)
  const half = range(300).findIndex((step) => transfer(step / 20) < 0.5) / 20
  return { half, whole: transfer(0), warnings: report.warnings.filter((text) => text.includes('kernel')) }
}

test.each([0.3, 0.55])('each kernel has its stated resolution at a pitch of %f mm, off centre', async (pitch) => {
  const device = await openDevice('cpu')
  for (const [kernel, stated] of Object.entries({ soft: 3, standard: 4, lung: 6, bone: 7 })) {
    const { half, whole, warnings } = await measured(device, pitch, kernel)
    expect(Math.abs(half / stated - 1), `${kernel}: ${half}`).toBeLessThan(0.05)
    expect(whole).toBeCloseTo(1, 1)
    expect(warnings).toEqual([])
  }
})

test.each([
  ['a cone beam', {}, 1],
  ['a helix', { detector: 'arc', startZ: -4.5, feedPerView: 3 / VIEWS }, 3],
])('each kernel has its stated resolution in %s', async (_, changes, turns) => {
  const [device, scan] = [await openDevice('cpu'), divergingScan(0.5, changes, turns)]
  for (const [kernel, stated] of Object.entries({ soft: 3, standard: 4, lung: 6, bone: 7 })) {
    const { half, whole, warnings } = await measured(device, 0.5, kernel, scan)
    expect(Math.abs(half / stated - 1), `${kernel}: ${half}`).toBeLessThan(0.06)
    expect(whole).toBeCloseTo(1, 1)
    expect(warnings).toEqual([])
  }
})

test('on a coarse detector a kernel says what it reaches', async () => {
  const { half, warnings } = await measured(await openDevice('cpu'), 1, 'bone')
  expect(warnings).toEqual([expect.stringContaining('resolves 4.1 line pairs per cm here, not 7')])
  expect(Math.abs(half - 4.1)).toBeLessThan(0.25)
})
