import { join } from 'node:path'
import { expect, test } from 'vitest'
import { extremes, mean, range, sum } from '../../../../core/base/numbers'
import { gaussian, seededRandom } from '../../../../core/base/random'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { smoothDelayeds } from '../../../../core/corrections/pet/randoms'
import { attenuationOfCt } from '../../../../core/data/pet/map-values'
import { poisson } from '../../../../core/data/phantoms/noise'
import { drawn, integralsThrough, simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { middleSlab } from '../../../../core/engine/pet/middle-slab'
import { simulatedScanFiles } from '../../../../core/formats/pet/write-scan'
import { encodeNifti } from '../../../../core/formats/volume-out/nifti'
import { PATIENT_AXES } from '../../../../core/geometry/grid'
import { crystalsOf, planeCount, segmentsOfSpan } from '../../../../core/geometry/pet/scanner'
import {
  folderWith,
  HOT,
  meanNear,
  PHANTOM,
  PLAIN,
  reconstructed,
  scanFiles,
  SMALL,
  textOf,
} from '../../../support/pet'
import { readDicom, resultOf, written } from '../../../support/written-results'

const trues = integralsThrough(SMALL, PHANTOM.activity)
const survival = integralsThrough(SMALL, PHANTOM.attenuation).map((path) => Math.exp(-path))
const attenuated = trues.map((value, at) => value * survival[at])
const constant = (value) => trues.map(() => value)
const crystalsAt = (at) => {
  const line = Math.floor(at / planeCount(SMALL))
  return crystalsOf(SMALL, Math.floor(line / SMALL.bins), line % SMALL.bins)
}

function expectPhantom(map, place = (position) => position) {
  expect(meanNear(map, place(PLAIN), 18)).toBeCloseTo(1, 1)
  expect(meanNear(map, place(HOT)) / 4).toBeCloseTo(1, 1)
}

test('randoms and scatter add up, and delayeds stand for randoms', async () => {
  const random = seededRandom(1)
  const [prompts, scatter] = [trues.map((value) => value + 50), constant(20)]
  expectPhantom((await reconstructed(folderWith(scanFiles({ prompts, scatter, randoms: constant(30) })))).map)
  const delayeds = trues.map(() => poisson(random, 30))
  expectPhantom((await reconstructed(folderWith(scanFiles({ prompts, scatter, delayeds })))).map)
})

test.each([
  [
    'each crystal’s rate',
    SMALL,
    (at) => crystalsAt(at).reduce((rate, crystal) => rate * (1 + 0.5 * Math.sin(crystal ** 2)), 1),
  ],
  ['a radial profile', { ...SMALL, binSize: 4 }, (at) => 1 + (Math.floor(at / planeCount(SMALL)) % SMALL.bins) / 20],
])('smoothed delayeds keep %s, and lose most of their noise', (_, scanner, rateAt) => {
  const random = seededRandom(2)
  const expected = trues.map((_, at) => rateAt(at) * (0.5 + (at % planeCount(SMALL)) / 30))
  const delayeds = expected.map((rate) => poisson(random, rate))
  const error = (values) => Math.sqrt(mean(values.map((value, at) => (value - expected[at]) ** 2)))
  const smooth = smoothDelayeds(scanner, delayeds.slice())
  expect(sum(smooth) / sum(delayeds)).toBeCloseTo(1, 5)
  expect(error(smooth)).toBeLessThan(error(delayeds) / 10)
})

test('gaps are found in the counts, or marked by the normalisation', async () => {
  const inGap = (at) => crystalsAt(at).some((crystal) => crystal % 8 === 0)
  const prompts = trues.map((value, at) => (inGap(at) ? 0 : value))
  const found = await reconstructed(folderWith(scanFiles({ prompts })))
  expectPhantom(found.map)
  expect(found.warnings).toMatch(/end in a gap/)
  for (const mark of [0, Infinity, NaN, 1e20, 1]) {
    const normalisation = trues.map((_, at) => (inGap(at) ? mark : 1))
    expectPhantom((await reconstructed(folderWith(scanFiles({ prompts, normalisation })))).map)
  }
})

test.each(['osem', 'bsrem'])('%s: precorrected, broken and nearly empty data give finite images', async (method) => {
  const random = seededRandom(3)
  const run = (sinograms) => reconstructed(folderWith(scanFiles(sinograms)), { method })
  const noisy = trues.map((value) => value + 100 * gaussian(random))
  const [precorrected, clipped] = [
    await run({ prompts: noisy }),
    await run({ prompts: noisy.map((value) => Math.max(value, 0)) }),
  ]
  expect(precorrected.warnings).toMatch(/negative counts/)
  expect(meanNear(precorrected.map, PLAIN, 28)).toBeCloseTo(1, 1)
  expect(meanNear(precorrected.map, [0, 80, 0], 10)).toBeLessThan(meanNear(clipped.map, [0, 80, 0], 10) / 2)

  const broken = await run({ prompts: trues.map((value, at) => [NaN, Infinity, 1e30][at % 97] ?? value) })
  expect(broken.warnings).toMatch(/no usable number/)
  expectPhantom(broken.map)

  const oneCount = constant(0).fill(1, 615, 616)
  for (const more of [{}, { background: constant(5) }, { normalisation: trues.map((_, at) => Number(at < 2000)) }])
    expect(extremes((await run({ prompts: oneCount, ...more })).map.values)[1]).toBeLessThan(Infinity)
  await expect(run({ prompts: constant(0) })).rejects.toThrow(/holds no counts/)
})

test('a grid that holds only part of the body reads the same there', async () => {
  const scan = simulatePet(PHANTOM)
  const { map } = await reconstructed(scan, { size: [18, 12, 3], voxel: [4, 4, 12] })
  expect(map.grid.size).toEqual([18, 12, 3])
  expectPhantom(map)
})

test.each([
  ['feet_in', 'supine', ([x, y, z]) => [-x, y, -z]],
  ['head_in', 'prone', ([x, y, z]) => [-x, -y, z]],
  ['head_in', 'right', ([x, y, z]) => [-y, x, z]],
])('a patient who lies %s and %s is turned back, with the attenuation map', async (entry, posture, place) => {
  const files = simulatedScanFiles(simulatePet(PHANTOM))
  const header = `${textOf(files['prompts.hs'])}patient orientation := ${entry}\npatient rotation := ${posture}\n`
  expectPhantom(
    (await reconstructed(folderWith({ ...files, 'prompts.hs': header }), { size: [30, 24, 11], voxel: [5, 6, 6] })).map,
    place,
  )
})

test.each([0, 3])('the middle slab of a scan with ring differences up to %d reads as the scan does', async (most) => {
  const scan = simulatePet({ ...PHANTOM, scanner: { ...SMALL, segments: segmentsOfSpan(6, 1, most) } })
  const [whole, slab] = [
    await reconstructed(scan),
    await reconstructed(
      middleSlab(
        scan,
        readMeasured(scan, scan.prompts, () => {}),
      ),
    ),
  ]
  expect(slab.map.grid.size[2]).toBe(5)
  const error = (place) => Math.abs(meanNear(slab.map, place) / meanNear(whole.map, place) - 1)
  expect(error(PLAIN)).toBeLessThan(0.03)
  // Levelling the lines blurs the sphere's edge along z.
  expect(error([HOT[0], HOT[1], 3])).toBeLessThan(0.2)
})

test('CT numbers become the attenuation of air, lung, water and bone at 511 keV', () => {
  const [air, lung, water, bone] = attenuationOfCt(Float32Array.of(-1024, -700, 0, 1000), 120)
  expect([air, lung, water, bone].map((value) => Number(value.toFixed(4)))).toEqual([0, 0.0029, 0.0096, 0.0149])
  expect(attenuationOfCt(Float32Array.of(1000), 80)[0]).toBeLessThan(0.95 * bone)
})

test('a CT series corrects the scan, which joins its study and frame', async () => {
  const centre = [20, -150, 400]
  const { grid, values } = drawn({ size: [64, 56, 20], voxel: [2.5, 2.5, 4], centre: [0, 0, 0] }, [
    { ...PHANTOM.attenuation[0], value: 1000 },
  ])
  const map = {
    name: 'image',
    quantity: { kind: 'attenuation' },
    unit: 'HU',
    axes: PATIENT_AXES,
    grid: { ...grid, centre },
    values: values.map((value) => value - 1000),
  }
  const ct = await written(resultOf([map], { origin: { attributes: { PatientID: 'P7', KVP: 120 } } }), 'dicom')
  const result = await reconstructed(folderWith(scanFiles({ prompts: attenuated }, { ct: join(ct.folder, 'image') })))
  expectPhantom(result.map, (position) => position.map((mm, axis) => mm + centre[axis]))
  expect(result.warnings).toMatch(/middle of the CT \(20, -150, 400 mm\)/)
  const [before, after] = readDicom([ct.files()[0], (await written(result, 'dicom')).files()[0]])
  for (const key of ['PatientID', 'StudyInstanceUID', 'FrameOfReferenceUID']) expect(after[key]).toBe(before[key])

  const shifted = await reconstructed(
    folderWith(scanFiles({ prompts: attenuated }, { ct: join(ct.folder, 'image'), isocentre: [20, -150, 430] })),
  )
  expect(shifted.warnings).toMatch(/covers 43 mm of the scanner’s 66 mm/)
})

test('a map in the wrong unit is noticed', async () => {
  const files = simulatedScanFiles(simulatePet(PHANTOM))
  const scaledBy = (factor) =>
    folderWith({ ...files, 'attenuation.hv': `${textOf(files['attenuation.hv'])}image scaling factor[1] := ${factor}` })
  expect((await reconstructed(scaledBy(0.1))).warnings).toMatch(/Check its unit/)
  await expect(reconstructed(scaledBy(1e4))).rejects.toThrow(/no attenuation map in 1\/cm/)

  const { map } = await reconstructed(folderWith(files), { method: 'attenuation' })
  const nifti = Buffer.concat([...encodeNifti(map)])
  expectPhantom(
    (
      await reconstructed(
        folderWith({ ...scanFiles({ prompts: attenuated }, { attenuationMap: 'mu.nii' }), 'mu.nii': nifti }),
      )
    ).map,
  )
})

test('a 2-D transmission scan, shorter than its blank, corrects a 3-D emission scan', async () => {
  const [random, flat] = [seededRandom(4), { ...SMALL, segments: segmentsOfSpan(6, 3, 1) }]
  const paths = integralsThrough(flat, PHANTOM.attenuation)
  const blank = paths.map((_, at) => 400 + 100 * Math.sin(at))
  const transmission = paths.map((path, at) => poisson(random, (blank[at] / 8) * Math.exp(-path)))
  const files = {
    ...scanFiles({ blank, transmission }, {}, flat),
    ...scanFiles({ prompts: attenuated }, { blank: 'blank.hs', transmission: 'transmission.hs' }),
  }
  const { map, warnings } = await reconstructed(folderWith(files))
  expectPhantom(map)
  expect(warnings).toMatch(/0\.12\d of the blank’s counts/)
  const mu = await reconstructed(folderWith(files), { method: 'attenuation' })
  expect(meanNear(mu.map, [0, 0, 0], 30) / 0.0096).toBeCloseTo(1, 1)
})

test('calibration and decay give Bq/ml at the start of the scan', async () => {
  // A late frame of C-11, with its counts summed second by second.
  const decayed = sum(range(1200).map((second) => 2 ** (-(600.5 + second) / 1221.7)))
  const files = scanFiles(
    { prompts: trues.map((value) => (value * 7000 * 0.9975 * decayed) / 2e6) },
    { calibration: 2e6, nuclide: '11C' },
  )
  const header = `${textOf(files['prompts.hs'])}image duration (sec)[1] := 1200\nimage relative start time (sec)[1] := 600\n`
  const [{ map }, plain] = [
    await reconstructed(folderWith({ ...files, 'prompts.hs': header })),
    await reconstructed(folderWith(scanFiles({ prompts: trues }))),
  ]
  expect([map.unit, plain.map.unit]).toEqual(['Bq/ml', 'relative'])
  expect(sum(map.values) / sum(plain.map.values) / 7000).toBeCloseTo(1, 3)
  await expect(reconstructed(folderWith(files))).rejects.toThrow(/Add "duration"/)
  await expect(reconstructed(folderWith({ ...files, 'prompts.hs': header }), { units: 'suv' })).rejects.toThrow(
    /SUV needs "weight", "dose", "scanTime", "injectionTime"/,
  )
})
