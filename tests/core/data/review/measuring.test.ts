import Papa from 'papaparse'
import { expect, test } from 'vitest'
import { mean, range } from '../../../../core/base/numbers'
import { basisOf } from '../../../../core/costs/basis'
import { spectralCurve, VIEW_ENERGIES } from '../../../../core/data/result/energies'
import { sizesOf } from '../../../../core/data/review/measurement'
import { PATIENT_PLANES, turnedIn } from '../../../../core/data/review/planes'
import { cuppingOf } from '../../../../core/data/review/profile'
import { measurementsCsv } from '../../../../core/data/review/readings'
import { regionStatistics } from '../../../../core/data/review/statistics'
import { positionOf } from '../../../../core/geometry/grid'
import { add, norm, scale, subtract } from '../../../../core/geometry/vector'
import { planMaps } from '../../../../core/methods/spectral/derived-maps'
import { attenuation } from '../../../../core/physics/attenuation'
import { finished, ramp, sourceWith, STRAIGHT, TILTED } from './support'

const { centre } = TILTED.grid
const shape = (kind, points, plane = PATIENT_PLANES.axial) => ({ number: 1, kind, points, plane })

function ellipse(middle, wide, tall, plane) {
  const half = add(scale(plane.across, wide), scale(plane.down, tall))
  return shape('ellipse', [subtract(middle, half), add(middle, half)], plane)
}

test('sizes follow from patient positions', () => {
  // prettier-ignore
  const [a, b, c] = [[3, 0, 4], [0, 0, 0], [0, 7, 0]]
  const values = (measurement) => sizesOf(measurement).map(({ value }) => value)
  expect(values(shape('distance', [a, b]))).toEqual([5])
  expect(values(shape('angle', [a, b, c]))).toEqual([90])
  expect(values(shape('sphere', [b, a]))).toEqual([10, expect.closeTo(523.6, 1)])
  expect(values(shape('ellipse', [b, a], PATIENT_PLANES.coronal))).toEqual([expect.closeTo(3 * Math.PI)])
})

test('a sphere’s statistics are those of a plain count of its voxels, negative ones too', () => {
  const [middle, valueAt] = [[14, -31, 97], ([x, y, z]) => Math.fround(Math.sin(x * y + z) - 0.5)]
  const inside = range(30 * 26 * 21)
    .map((at) => positionOf(TILTED, [at % 30, Math.floor(at / 30) % 26, Math.floor(at / 780)]))
    .filter((point) => norm(subtract(point, middle)) <= 12.3)
    .map(valueAt)
  const average = mean(inside)
  const variance = (mean(inside.map((value) => (value - average) ** 2)) * inside.length) / (inside.length - 1)
  expect(
    finished(regionStatistics(sourceWith(TILTED, valueAt), shape('sphere', [middle, add(middle, [12.3, 0, 0])]))),
  ).toEqual({
    count: inside.length,
    mean: expect.closeTo(average, 6),
    deviation: expect.closeTo(Math.sqrt(variance), 6),
    least: Math.min(...inside),
    most: Math.max(...inside),
  })
})

test('an ellipse takes one slice of real voxels, even between slices or at an angle', () => {
  const depth = sourceWith(STRAIGHT, ([, , z]) => z)
  for (const z of [100, 100.6, 101]) {
    const { count, least, most } = finished(regionStatistics(depth, ellipse([10, -20, z], 12, 9, PATIENT_PLANES.axial)))
    expect(least).toBe(most)
    expect(Math.abs(least - z)).toBeLessThanOrEqual(1)
    expect((count * 1.5) / (Math.PI * 12 * 9)).toBeCloseTo(1, 1)
  }
  const chequered = sourceWith(STRAIGHT, ([x]) => (Math.round(x + 0.5) % 2 ? 1 : -1))
  const { coronal } = turnedIn(PATIENT_PLANES, 'axial', 0.6)
  expect(finished(regionStatistics(chequered, ellipse(centre, 12, 9, coronal))).deviation).toBeCloseTo(1, 1)
})

test('a tiny region reads its voxel, and one outside reads nothing', () => {
  const read = (middle) =>
    finished(regionStatistics(sourceWith(STRAIGHT, ramp), ellipse(middle, 0.1, 0, PATIENT_PLANES.axial)))
  expect(read([10.3, -19.5, 100])).toMatchObject({ count: 1, mean: ramp([10.5, -19.25, 100]) })
  expect(read([90, -20, 100])).toBeUndefined()
})

test('cupping is of the object, wherever the line begins, and a wall or a hole is not cupping', () => {
  const across = (from, to, level) =>
    range(601)
      .map((at) => from + ((to - from) * at) / 600)
      .map((radius) => (Math.abs(radius) < 1 ? level(Math.abs(radius)) : 0))
  const cup = (radius) => 1 + 0.1 * radius ** 2
  const exact = 100 * (1 - (1 + (0.1 * 0.2 ** 2) / 3) / cup(0.88))
  expect(cuppingOf(across(-1.1, 3, cup), 0)).toBeCloseTo(exact, 0.5)
  const inHu = across(-2, 1.2, cup).map((level) => 1000 * level - 1000)
  expect(cuppingOf([NaN, ...inHu], -1000)).toBeCloseTo(exact, 0.5)
  expect(
    cuppingOf(
      across(-0.9, 0.9, () => 0.02),
      0,
    ),
  ).toBeCloseTo(0)
  expect(
    cuppingOf(
      across(-1.2, 1.2, (radius) => 1 / Math.sqrt(1.2 - radius ** 2)),
      0,
    ),
  ).toBeGreaterThan(35)
  for (const other of [(radius) => (radius > 0.8 ? 2.5 : 1), (radius) => (radius < 0.3 ? 0 : 1), () => 0]) {
    expect(cuppingOf(across(-1.2, 1.2, other), 0)).toBeUndefined()
  }
})

test('the basis maps give the tables’ HU at every energy, as concentrations or fractions', () => {
  for (const [amounts, [water, bone]] of [
    ['fraction', [0.7, 0.3]],
    ['concentration', [700, 300 * basisOf(['water', 'bone'])[1].material.density]],
  ]) {
    const basis = planMaps(basisOf(['water', 'bone']), { keV: [70], maps: [], amounts }).filter(
      (map) => map.energyWeights,
    )
    const curve = spectralCurve(basis.map((map, m) => ({ weights: map.energyWeights, amount: [water, bone][m] })))
    const expected = VIEW_ENERGIES.map((keV) => 300 * (attenuation('bone', keV) / attenuation('water', keV) - 1))
    expect(curve).toEqual(expected.map((hu) => expect.closeTo(hu, 1)))
  }
})

test('the CSV keeps text as text and numbers as numbers', () => {
  const names = ['=1+1', ' @cmd', '-2\n+3', 'a,"b"', 'Zoë']
  const readings = [
    { image: 'PET', unit: 'SUV', statistics: { count: 3, mean: -1.5, deviation: 2, least: -4, most: 0 } },
  ]
  const measured = names.map((name) => ({
    measurement: { ...shape('sphere', [centre, add(centre, [2, 0, 0])]), name },
    readings,
  }))
  const { data } = Papa.parse(measurementsCsv({ Patient: '+Müller' }, measured), { header: true, skipEmptyLines: true })
  expect(data.map((row) => row.Name)).toEqual(["'=1+1", "' @cmd", "'-2\n+3", 'a,"b"', 'Zoë'])
  expect(data[0]).toMatchObject({ Patient: "'+Müller", 'y (mm)': '-20', 'Diameter (mm)': '4', Mean: '-1.5', Min: '-4' })
})
