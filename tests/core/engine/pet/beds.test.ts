import { expect, test } from 'vitest'
import { mean, range } from '../../../../core/base/numbers'
import { WATER } from '../../../../core/data/pet/map-values'
import { drawn, integralsThrough } from '../../../../core/data/phantoms/pet/simulate'
import { BedJoin } from '../../../../core/engine/pet/bed-join'
import { encodeNifti } from '../../../../core/formats/volume-out/nifti'
import { PATIENT_AXES } from '../../../../core/geometry/grid'
import { meanNear, reconstructed, SMALL } from '../../../support/pet'
import { open } from '../../../support/pet-files'
import { cylinder, exposure, framedFiles, frameLines, rateOf, TRACER } from '../../../support/pet-time'
import { readDicom, validatorErrors, written } from '../../../support/written-results'

// A bed is 66 mm long, so these overlap by 30%. The second is scanned later, for longer.
const BEDS = [
  { position: 123, start: 0, duration: 40 },
  { position: 77, start: 50, duration: 130 },
]
const HOT = { centre: [25, -15, 128], radii: [18, 18, 18], value: 15000 }
const LUNG = { centre: [0, 0, -40], radii: [55, 55, 230], value: -0.7 * WATER }

const CT = Buffer.concat([
  ...encodeNifti({
    ...drawn({ size: [40, 40, 40], voxel: [4, 4, 4], centre: [0, 0, 100] }, [
      { ...cylinder(-1000), radii: [1e4, 1e4, 1e4] },
      cylinder(1000),
      { ...LUNG, value: -700 },
    ]),
    ...{ name: 'ct', unit: 'HU', quantity: { kind: 'attenuation' } },
  }),
])

function bedFiles(activity, lines = [[], []], scanners = [SMALL, SMALL]) {
  const files = BEDS.map(({ position, start, duration }, at) => {
    const moved = (shapes) =>
      shapes.map(({ centre: [x, y, z], ...shape }) => ({ ...shape, centre: [x, y, z - position] }))
    const paths = integralsThrough(SMALL, moved([cylinder(WATER), LUNG]))
    const counts = rateOf(moved(activity)).map(
      (rate, bin) => rate * Math.exp(-paths[bin]) * exposure(start, start + duration),
    )
    return framedFiles(`bed${at + 1}`, [counts], lines[at], scanners[at])
  })
  return { ...files[0], ...files[1], 'ct.nii': CT }
}

const scanOf = (files, beds = BEDS, more = {}) =>
  open({
    ...files,
    'scan.json': JSON.stringify({
      ...{ ...TRACER, ct: 'ct.nii', ...more },
      beds: beds.map((bed, at) => ({ prompts: `bed${at + 1}.hs`, ...bed })),
    }),
  })

const run = async (scan, more = {}) =>
  reconstructed(await scan, {
    voxel: [8, 8, 6],
    settings: { iterations: 6, subsets: 3, scatter: 'off' },
    units: 'suv',
    ...more,
  })

const UNIFORM = bedFiles([cylinder(5000)])

test('a uniform cylinder over two beds of unlike durations is flat, and is a valid whole-body series', async () => {
  const result = await run(scanOf(UNIFORM))
  const { values, grid } = result.map
  const [nx, ny, nz] = grid.size
  expect([nz, grid.centre[2]]).toEqual([19, 100])
  const central = range(nx * ny).filter((at) => Math.hypot((at % nx) - nx / 2, Math.floor(at / nx) - ny / 2) < 6)
  for (const z of range(nz))
    expect(Math.abs(mean(central.map((at) => values[z * nx * ny + at])) - 1), `slice ${z}`).toBeLessThan(0.03)
  expect(result.warnings).not.toMatch(/overlap|covers/)
  expect(result.report.beds).toMatchObject(BEDS)

  const files = (await written(result, 'dicom')).files()
  expect(validatorErrors(files[0])).toEqual([])
  expect(readDicom([files[0], files.at(-1)])).toMatchObject([
    { SeriesType: ['WHOLE BODY', 'IMAGE'], AcquisitionTime: '235950.000', ActualFrameDuration: 130000 },
    { SeriesTime: '235900', AcquisitionTime: '235900.000', ActualFrameDuration: 40000 },
  ])
  const wrong = await run(scanOf(UNIFORM, [BEDS[0], { ...BEDS[1], start: 150 }]))
  expect(wrong.warnings).toMatch(/Bed 1: It reads 0.5\d times as much as its neighbour/)
})

test('beds are placed and timed by their headers', async () => {
  const lines = BEDS.map(({ position, start, duration }) => [
    `start horizontal bed position (mm) := ${position - 700}`,
    '%study date (yyyy:mm:dd) := 2025:01:31',
    `%study time (hh:mm:ss GMT+00:00) := 23:59:${String(start).padStart(2, '0')}`,
    ...frameLines([[0, duration]]),
  ])
  const { map, report } = await run(scanOf(bedFiles([cylinder(5000), HOT], lines), [{}, {}], { scanTime: undefined }))
  expect(report.beds).toMatchObject(BEDS)
  expect(meanNear(map, HOT.centre)).toBeGreaterThan(3.4)
  expect(meanNear(map, [25, -15, 72], 15)).toBeCloseTo(1, 1)
})

test('where beds overlap, each counts by its weight', () => {
  const bed = (z, value) => ({
    ...{ grid: { size: [1, 1, 2], voxel: [1, 1, 1], centre: [0, 0, z] }, axes: PATIENT_AXES },
    values: Float32Array.of(value, value),
  })
  const join = new BedJoin({ size: [1, 1, 4], voxel: [1, 1, 1], centre: [0, 0, 1.5] })
  join.add(bed(0.5, 10), Float32Array.of(5, 3))
  join.add(bed(1.5, 2), Float32Array.of(1, 7))
  expect([...join.volume().values]).toEqual([10, 8, 2, 0])
})

test('a bed’s weight is its duration over its decay factor', async () => {
  // The second bed reads double. Midway the two are equally sensitive.
  const { map } = await run(scanOf({ ...UNIFORM, 'bed2.s': bedFiles([cylinder(10000)])['bed2.s'] }))
  const [first, second] = [exposure(0, 40), exposure(50, 180)]
  expect(meanNear(map, [0, 0, 100], 5.9) / ((first + 2 * second) / (first + second))).toBeCloseTo(1, 1)
})

test('beds of two patients or scanners, or whose places or times cannot be, are refused', async () => {
  const differing = (key, a, b) => bedFiles([], [[`${key} := ${a}`], [`${key} := ${b}`]])
  const second = (changes) => [BEDS[0], { ...BEDS[1], ...changes }]
  for (const [scan, message] of [
    [() => scanOf(differing('patient ID', 'A1', 'B2')), /not of one patient.*"A1" and "B2"/],
    [() => scanOf(differing('patient weight (kg)', 60, 85)), /weight/],
    [() => scanOf(bedFiles([], undefined, [SMALL, { ...SMALL, name: 'Other' }])), /their scanner/],
    [() => scanOf(UNIFORM, second({ prompts: 'bed1.hs' })), /both name/],
    [() => scanOf(UNIFORM, second({ start: 10 })), /before bed 1 has ended/],
    [() => scanOf(UNIFORM, second({ start: 86400 })), /hours apart/],
    [() => scanOf(UNIFORM, second({ position: 123 })), /same place/],
    [() => scanOf(UNIFORM, second({ position: undefined })), /Give it for all/],
    [() => scanOf(UNIFORM, second({ duration: undefined })), /bed 2 does not say how long/],
    [() => scanOf(UNIFORM, second({ dose: 100 })), /holds for every bed/],
    [() => scanOf(UNIFORM, BEDS, { randoms: 'bed1.hs' }), /belongs to one bed/],
    [() => scanOf(UNIFORM, []), /must list/],
  ])
    await expect(scan()).rejects.toThrow(message)
  const apart = await scanOf(UNIFORM, [{ position: 123 }, { position: '40' }], { duration: 60 })
  expect(apart.warnings.join()).toMatch(/follow one another.*gap of 17 mm/)
  expect(apart.beds.map(({ acquisition }) => acquisition.frameStart)).toEqual([0, 60])
})
