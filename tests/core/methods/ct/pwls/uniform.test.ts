import { expect, test } from 'vitest'
import { mean, range } from '../../../../../core/base/numbers'
import { gram, transposed, applied } from '../../../../../core/base/numerics/matrix'
import { nonNegativeQuadratic } from '../../../../../core/base/numerics/non-negative-quadratic'
import { rod } from '../../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../../core/data/phantoms/simulate'
import { aima, DIRECTIONS, fiin } from '../../../../../core/methods/ct/pwls/designs'
import { randomValues, relativeGap, worstError } from '../../../../support/arrays'
import { onEachDevice, openDevice } from '../../../../support/devices'
import { float64Device } from '../../../../support/float64-device'
import { measuredWidths, resolutionStudy } from '../../../../support/resolution-study'
import { ellipsoidScan, run, scanner, valuesNear, WATER } from '../../../../support/scans'

/** The four weights for each list of moments. */
async function designed(device, design, cases, Values = Float32Array) {
  const moments = transposed(cases).map((values) => device.zeros([cases.length, 1, 1]).write(Values.from(values)))
  const maps = device.mapMany((x) => design.weights(x.moments), { moments })
  return transposed(await Promise.all(maps.map(async (map) => [...(await map.read())])))
}

/** The least ‖T r - b‖ with r >= 0, by a general method. */
function leastResidual(T, b) {
  const slope = Float64Array.from(applied(transposed(T), b), (value) => -value)
  return residualOf(T, b, [...nonNegativeQuadratic(gram(T), slope, new Float64Array(4))])
}

const residualOf = (T, b, r) => Math.hypot(...applied(T, r).map((value, k) => value - b[k]))

test('the closed form is the non-negative least-squares fit, in every octant', async () => {
  const [cosines, sines] = [1, 2].map((seed) => randomValues([2000, 1, 1], seed, -1, 1))
  const cases = range(2000).map((k) => [1, cosines[k], sines[k]])
  const s = Math.SQRT1_2 / 2
  const T = [
    [0.5, 0.5, 0.5, 0.5],
    [s, -s, 0, 0],
    [0, 0, s, -s],
  ]
  const weights = await designed(float64Device().device, aima(0), cases, Float64Array)
  const gaps = cases.map(([level, ...swings], k) => {
    const b = [level, ...swings.map((swing) => Math.SQRT2 * swing)]
    return residualOf(T, b, weights[k]) ** 2 - leastResidual(T, b) ** 2
  })
  expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1e-12)
})

const ANGLES = range(180).map((step) => (Math.PI * step) / 180)
const momentsOf = (design, profile) =>
  design.moments.map((moment) => mean(ANGLES.map((angle) => moment(angle) * profile(angle))))

onEachDevice((open) => {
  test('the designs give their reference weights', async () => {
    const device = await open()
    const cases = [
      [1, 0, 0],
      [1, 0.1, 0.05],
      [1, 0.3, 0.1],
      [1, 0.5, 0.3],
      [1, 0.8, 0.1],
    ]
    const expected = [
      [0.5, 0.5, 0.5, 0.5],
      [0.7, 0.3, 0.6, 0.4],
      [1.2, 0, 0.6, 0.2],
      [1.52, 0, 0.72, 0],
      [2.4, 0, 0, 0],
    ]
    expect(worstError((await designed(device, aima(0), cases)).flat(), expected.flat())).toBeLessThan(1e-6)
    expect(worstError((await designed(device, aima(0.1), [cases[0]]))[0], aima(0.1).even)).toBeLessThan(1e-6)

    const design = fiin()
    const profiles = [() => 1, ...range(6).map((k) => (angle) => Math.exp((k / 2 + 0.3) * Math.cos(2 * angle - k)))]
    const weights = await designed(
      device,
      design,
      profiles.map((profile) => momentsOf(design, profile)),
    )
    expect(worstError(weights[0], [1, 1, 0, 0])).toBeLessThan(2e-3)
    const samples = ANGLES.flatMap((angle) => range(10).map((k) => [angle, (k + 0.5) / 20]))
    const gains = samples.map(([angle, frequency]) =>
      DIRECTIONS.map(
        ([n, m]) =>
          (2 - 2 * Math.cos(2 * Math.PI * frequency * (n * Math.cos(angle) + m * Math.sin(angle)))) / (n * n + m * m),
      ),
    )
    for (const k of range(6)) {
      const wanted = samples.map(([angle], at) => profiles[k + 1](angle) * (gains[at][0] + gains[at][1]))
      expect(residualOf(gains, wanted, weights[k + 1]) / leastResidual(gains, wanted)).toBeCloseTo(1, 3)
    }
  })
})

test('on an elongated body both designs are far more even than a plain or a certainty-based penalty', async () => {
  const { penalties, meanError } = await resolutionStudy(await openDevice('cpu'))
  const baseline = Math.min(await meanError(penalties.conventional), await meanError(penalties.certainty))
  for (const design of ['aima', 'fiin']) expect(await meanError(penalties[design]), design).toBeLessThan(0.7 * baseline)
})

test('a hundred times the weights give a hundred times the penalty, and the same response', async () => {
  const device = await openDevice('cpu')
  const [low, high] = [await resolutionStudy(device), await resolutionStudy(device, 100)]
  for (const l of range(4)) {
    const scaled = (await low.penalties.aima.maps[l].read()).map((weight) => 100 * weight)
    expect(worstError(await high.penalties.aima.maps[l].read(), scaled)).toBeLessThan(1e-4)
  }
  const [before, after] = [
    await low.fastWidths(low.penalties.aima, [40, 28]),
    await high.fastWidths(high.penalties.aima, [40, 28]),
  ]
  expect(worstError(after, before)).toBeLessThan(1e-4)
})

const SLANTED = [rod(-22, -22, 55, WATER), rod(22, 22, 55, WATER)]

/** In each detector pixel. */
const RAYS = 4

/**
 * A faint wire's widths in mm in a body, from two noise-free scans, and the width that the map predicts. The
 * wire has a voxel's variance.
 */
async function wireTest(
  device,
  { settings, photons = 1e5, edge = 64, rows = 1, pixel = [40, 26], body = SLANTED, ...changes },
) {
  const voxel = 192 / edge
  const geometry = scanner({ columns: 1.5 * edge, rows, pixelSize: [1.3 * voxel, 1.8 * voxel], ...changes })
  const fine = scanner({
    columns: RAYS * geometry.columns,
    rows,
    pixelSize: [geometry.pixelSize[0] / RAYS, 1.8 * voxel],
    ...changes,
  })
  const place = pixel.map((index) => (index - (edge - 1) / 2) * voxel)
  const results = []
  for (const shapes of [body, [...body, rod(place[0], place[1], voxel / Math.sqrt(3), WATER / 4)]]) {
    const exact = ellipsoidScan(shapes, fine, evenAngles(1.5 * edge))
    const [channel] = exact.channels
    async function lineIntegrals(view) {
      const rays = await channel.lineIntegrals(view)
      return new Float32Array(rays.length / RAYS).map((_, at) => mean(rays.subarray(RAYS * at, RAYS * (at + 1))))
    }
    const counts = async (view) => (await lineIntegrals(view)).map((line) => photons * Math.exp(-line))
    const scan = { ...exact, geometry, channels: [{ ...channel, lineIntegrals, counts }] }
    results.push(
      await run(device, scan, { method: 'pwls', settings, size: [edge, edge, rows], voxel: [voxel, voxel, voxel] }),
    )
  }
  const slice = ({ values }) => values.subarray((rows >> 1) * edge * edge).subarray(0, edge * edge)
  const wire = slice(results[1].maps[0]).map((value, at) => value - slice(results[0].maps[0])[at])
  const widths = measuredWidths(wire, pixel[0], pixel[1]).map((width) => width * voxel)
  const predicted = slice(results[0].maps[1])[pixel[1] * edge + pixel[0]]
  return { widths, predicted, ...results[0] }
}

test.each([
  [{ fwhm: 9 }, 1e4, 'flat'],
  [{ fwhm: 9 }, 1e6, 'flat'],
  [{ fwhm: 12, design: 'fiin' }, 1e5, 'arc'],
])('with %j at %d photons on a %s detector, a wire is as wide as was asked', async (settings, photons, detector) => {
  const { widths, predicted, maps, report } = await wireTest(await openDevice('cpu'), { settings, photons, detector })
  expect(Math.abs(mean(widths) / settings.fwhm - 1)).toBeLessThan(settings.design ? 0.08 : 0.05)
  for (const width of widths) expect(Math.abs(width / settings.fwhm - 1)).toBeLessThan(0.12)
  expect(Math.abs(predicted / mean(widths) - 1)).toBeLessThan(0.05)
  expect(maps[1]).toMatchObject({ name: 'resolution', unit: 'mm', quantity: { kind: 'resolution' } })
  expect(report.settings.penalty).toBe('uniform-resolution')
})

test('with a plain penalty the width is met at the centre, and the map shows how it narrows outwards', async () => {
  const settings = { fwhm: 12, penalty: 'quadratic', strength: 2 }
  const { widths, predicted, maps, report } = await wireTest(await openDevice('cpu'), { settings, pixel: [46, 42] })
  expect(mean(valuesNear(maps[1], [0, 0], 4)) / 12).toBeCloseTo(1, 1)
  expect(predicted).toBeLessThan(0.85 * 12)
  expect(Math.abs(predicted / mean(widths) - 1)).toBeLessThan(0.06)
  expect(report.warnings.join()).toMatch(/"strength" was not used.*met only at the centre/)
})

onEachDevice((open) => {
  test('in a cone-beam volume too', async () => {
    const options = {
      settings: { fwhm: 30, iterations: 12 },
      type: 'cone',
      rows: 3,
      edge: 16,
      pixel: [9, 8],
      body: [rod(0, 0, 90, WATER / 2)],
    }
    const { widths, predicted } = await wireTest(await open(), options)
    expect(Math.abs(mean(widths) / 30 - 1)).toBeLessThan(0.08)
    expect(Math.abs(predicted / 30 - 1)).toBeLessThan(0.08)
  })
})

test.each([
  [{ fwhm: 2 }, [6, 6, 3], /cannot resolve 2 mm. Ask for [67].\d+ mm or more, or use smaller voxels/],
  [{ fwhm: 3 }, [2, 2, 3], /cannot resolve 3 mm. Ask for 5.\d+ mm or more\./],
  [{ fwhm: 100 }, [6, 6, 3], /too coarse for this grid/],
  [{ fwhm: 12 }, [6, 8, 3], /square voxels/],
])('%j on voxels of %j is refused', async (settings, voxel, message) => {
  const scan = ellipsoidScan([rod(0, 0, 60, WATER)], scanner({ columns: 32, pixelSize: [10, 10] }), evenAngles(30))
  await expect(run(await openDevice('cpu'), scan, { method: 'pwls', settings, voxel })).rejects.toThrow(message)
})

test('the two designs are two penalties, of much the same width', async () => {
  const device = await openDevice('cpu')
  const scan = ellipsoidScan(SLANTED, scanner({ columns: 24, pixelSize: [15, 15] }), evenAngles(24), 1e5)
  const widthsBy = async (design) =>
    (await run(device, scan, { method: 'pwls', settings: { design, fwhm: 24, iterations: 1 } })).maps[1].values
  const gap = relativeGap(await widthsBy('fiin'), await widthsBy('aima'))
  expect(gap).toBeGreaterThan(1e-3)
  expect(gap).toBeLessThan(0.15)
})

test('in a flat body, whose rays along one axis have a quarter of the counts, a wire is still round', async () => {
  const body = [{ centre: [0, 0, 0], radii: [88, 40, 1e5], value: 0.75 * WATER }]
  const options = { settings: { fwhm: 18 }, edge: 32, pixel: [17, 15], body }
  const { widths } = await wireTest(await openDevice('cpu'), options)
  expect(Math.max(...widths) / Math.min(...widths)).toBeLessThan(1.2)
})
