import { expect, test } from 'vitest'
import { degrees, mean, range, sum } from '../../../../core/base/numbers'
import { BUILT_IN_PHANTOMS, builtInScan } from '../../../../core/data/phantoms/built-in'
import { projectEllipsoids, rod } from '../../../../core/data/phantoms/ellipsoid'
import { ballOf, dissolved, rodOf, tracerOf } from '../../../../core/data/phantoms/phantom'
import { simulateScan } from '../../../../core/data/phantoms/simulate'
import { fanAngle, posesOf, rayTo } from '../../../../core/geometry/geometry'
import { beamSpectrum } from '../../../../core/physics/beam-spectrum'
import { BOWTIE, FAN, off, tube, xraylib } from '../../physics/support'

test.each(['parallel', 'fan', 'cone', 'tomosynthesis'])(
  'overlapping shapes are traced as by small steps: %s',
  (type) => {
    const shapes = [
      { material: 'water', centre: [3, -2, 1], radii: [50, 40, 30] },
      ballOf('Al', [20, 0, 5], 22, 2),
      dissolved(ballOf('I', [0, 5, 0], 30, 0.5)),
      ballOf('water', [-25, 10, -5], 15, 0.5),
      ballOf('Al', [-5, 0, 0], 12, 1),
    ]
    const layout = { columns: 6, rows: 4, pixelSize: [20, 15], centre: [2.3, 1.2], startZ: 4 }
    const geometry = { ...FAN, ...layout, type, detector: type === 'fan' ? 'arc' : 'flat' }
    const [pose] = posesOf(geometry, [20])
    const paths = tracerOf(shapes, geometry).trace(pose)
    for (const pixel of range(24)) {
      const { origin, direction } = rayTo(geometry, pose, pixel % 6, Math.floor(pixel / 6))
      const nearest = -sum(origin.map((value, axis) => value * direction[axis]))
      const stepped = { water: 0, Al: 0, I: 0 }
      for (let along = nearest - 60; along < nearest + 60; along += 0.05) {
        const inside = shapes.filter(
          ({ centre, radii }) =>
            Math.hypot(...radii.map((r, i) => (origin[i] + along * direction[i] - centre[i]) / r)) < 1,
        )
        const top = Math.max(
          inside.findLastIndex((shape) => !shape.dissolved),
          0,
        )
        for (const { material, density = 1 } of inside.slice(top)) stepped[material] += 0.05 * density
      }
      Object.values(stepped).forEach((path, m) => expect(Math.abs(paths[3 * pixel + m] - path)).toBeLessThan(0.2))
    }
  },
)

test("line integrals behind a bowtie match a sum over the whole spectrum with xraylib's attenuation", async () => {
  const beam = tube(100, 3, { bowtie: BOWTIE })
  const shapes = [rodOf('water', 0, 0, 100), dissolved(rodOf('I', 30, 0, 20, 0.02))]
  const scan = simulateScan({ shapes, geometry: FAN, angles: [0], channels: [{ beam }], noise: false })
  const integrals = await scan.channels[0].lineIntegrals(0)
  const [water, iodine] = [rod(0, 0, 100, 0.1), rod(30, 0, 20, 0.002)].map((shape) =>
    projectEllipsoids([shape], FAN, posesOf(FAN, [0])[0]),
  )
  const mu = xraylib('[[x.CS_Total_CP(m, e) for m in ("H2O", "I")] for e in given]', [...beamSpectrum(beam).energies])
  for (const column of [30, 96, 118, 160]) {
    const { energies, fluence } = beamSpectrum(beam, degrees(fanAngle(FAN, column)))
    const open = fluence.map((photons, k) => photons * energies[k])
    const passed = open.map((signal, k) => signal * Math.exp(-mu[k][0] * water[column] - mu[k][1] * iodine[column]))
    expect(off(integrals[column], Math.log(sum(open) / sum(passed)))).toBeLessThan(3e-4)
  }
  expect(scan.channels[0].openBeam[0]).toBeLessThan(0.3 * scan.channels[0].openBeam[96])
})

const inAir = (channels, seed = 1) =>
  simulateScan({ shapes: [], geometry: { ...FAN, rows: 200 }, angles: [0, 1], channels, seed }).channels

// Equal numbers of photons of 30 and 90 keV: the mean square energy is 1.25 times the squared mean.
test.each([
  ['photon-counting', 3, 0, 3],
  ['photon-counting', 1000, 20, 1400],
  ['energy-integrating', 8, 0, 10],
  ['energy-integrating', 1000, 10, 1350],
])('%s noise at %d photons and %d of electronic noise', async (detector, photons, electronicNoise, variance) => {
  const [channel] = inAir([
    {
      beam: {
        spectrum: [
          [30, 1],
          [90, 1],
        ],
        detector,
      },
      photons,
      electronicNoise,
    },
  ])
  const counts = await channel.counts(0)
  expect(off(mean(counts), photons)).toBeLessThan(0.01)
  expect(off(mean(counts.map((count) => (count - photons) ** 2)), variance)).toBeLessThan(0.03)
  expect((await channel.lineIntegrals(0)).every(Number.isFinite)).toBe(true)
})

test('a view reads the same twice, and differs by view, channel and seed', async () => {
  const channel = { beam: tube(80, 3) }
  const [first, second] = inAir([channel, channel])
  const reads = [first.counts(0), first.counts(1), second.counts(0), inAir([channel], 2)[0].counts(0), first.counts(0)]
  const totals = (await Promise.all(reads)).map(sum)
  expect(new Set(totals).size).toBe(4)
  expect(totals[4]).toBe(totals[0])
})

test.each(BUILT_IN_PHANTOMS)('the phantom $name is marked simulated, and fits the detector', async ({ name }) => {
  const { channels, geometry, origin } = builtInScan(name.toUpperCase())
  expect(origin.simulated).toBe(true)
  const { rows, columns } = geometry
  for (const view of [0, channels[0].angles.length >> 2]) {
    const values = await channels[0].lineIntegrals(view)
    const border = values.filter(
      (_, i) => [0, columns - 1].includes(i % columns) || (geometry.type !== 'fan' && i < columns),
    )
    expect(Math.max(...border)).toBeLessThan(0.02)
    expect(values[(rows >> 1) * columns + (columns >> 1)]).toBeGreaterThan(1)
  }
})
