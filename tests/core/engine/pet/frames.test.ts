import { join } from 'node:path'
import { expect, test } from 'vitest'
import { sum } from '../../../../core/base/numbers'
import { parseSchedule } from '../../../../core/data/pet/schedule'
import { convertSeries } from '../../../../core/engine/convert'
import { inspectPet } from '../../../../core/engine/pet/summary'
import { partsOf } from '../../../../core/engine/pet/time-frames'
import { protocolsFor } from '../../../../core/engine/protocols/offers'
import { openSeries } from '../../../../electron/dicom/open-series'
import { describePet } from '../../../../electron/workers/tasks/describe-pet'
import { meanNear, reconstructed, SMALL } from '../../../support/pet'
import { open } from '../../../support/pet-files'
import {
  cylinder,
  decayingEvents,
  eventFiles,
  exposure,
  framedFiles,
  frameLines,
  rateOf,
  TRACER,
} from '../../../support/pet-time'
import { readDicom, validatorErrors, written } from '../../../support/written-results'

const RANDOMS = 0.02
const { rows, prompts } = decayingEvents([cylinder(5000)], RANDOMS)
const rate = rateOf([cylinder(5000)])
const SPANS = [
  [0, 20],
  [20, 40],
  [40, 120],
  [120, 240],
]
const FRAMES = { frames: '2x20, 1x80, 1x2min' }

const run = (scan, settings = {}, more = {}) =>
  reconstructed(scan, { voxel: [10, 10, 6], settings: { iterations: 4, subsets: 3, ...settings }, ...more })
const suvOf = (map) => meanNear(map, [0, 0, 0], 50) / 5000
const within =
  (share, of = 1) =>
  (value) =>
    Math.abs(value / of - 1) < share
const sized = (values, factor) => values.map((value) => value * factor)
const flat = (value) => rate.map(() => value)
const totals = (scan, choice = FRAMES) =>
  partsOf(scan, choice, () => {}).map(({ background }) => sum(background.map(({ read }) => sum(read(SMALL)))))

test('a schedule is read as a technician types it', () => {
  for (const text of ['2x10,1x90', '2 × 10 s; 1 X 1.5 min', '2*10 1*90s', '2x10 + 1x90'])
    expect(parseSchedule(text)).toEqual([10, 10, 90])
  for (const text of ['4x2,5', '10', '0x10', '3x0', '2x5m', '2x-5', ',', '9999999999x1'])
    expect(() => parseSchedule(text), text).toThrow(/frames/)
})

test('frames that tile a scan hold each event once, read alike, and are one valid dynamic series', async () => {
  const scan = await open(eventFiles(rows))
  expect(sum(partsOf(scan, FRAMES, () => {}).map((frame) => sum(frame.prompts.read(SMALL))))).toBe(prompts)
  const result = await run(scan, FRAMES)
  for (const map of result.maps) expect(suvOf(map)).toSatisfy(within(0.02, suvOf(result.maps[2])))
  expect(suvOf(result.maps[2])).toSatisfy(within(0.03))
  expect(new Set(result.report.frames.map(({ settings }) => settings.postFilter)).size).toBe(1)

  const { files, folder } = await written(result, 'dicom')
  expect([0, 12, 43].flatMap((at) => validatorErrors(files()[at]))).toEqual([])
  expect(files()).toHaveLength(44)
  const headers = readDicom([0, 12, 43].map((at) => files()[at]))
  expect(new Set(headers.map(({ SeriesInstanceUID }) => SeriesInstanceUID)).size).toBe(1)
  expect(headers.map(({ ImageIndex }) => ImageIndex)).toEqual([1, 13, 44])
  expect(headers[2]).toMatchObject({
    ...{ SeriesType: ['DYNAMIC', 'IMAGE'], NumberOfTimeSlices: 4, NumberOfSlices: 11, SeriesTime: '235900' },
    ...{ AcquisitionDate: '20250201', AcquisitionTime: '000100.000' },
  })
  expect(headers[2].DecayFactor).toBeCloseTo(120 / exposure(120, 240), 2)
  const read = await openSeries(join(folder, 'image'), { series: 'Activity [Bq/ml] (frame time 180000)' })
  const asSuv = convertSeries(read, { units: 'suv' })
  expect(5000 * suvOf(asSuv.maps[0])).toBeCloseTo(suvOf(result.maps[3]), 3)
  expect(asSuv.report.warnings.join()).not.toMatch(/decay|began/)
  const hidden = readDicom((await written(result, 'dicom', { deidentify: true })).files().slice(-1))
  expect(JSON.stringify(hidden)).not.toMatch(/20250201|000100/)

  const late = await run(await open(eventFiles(rows.map((row) => [...row.slice(0, 5), row[5] + 4096]))), FRAMES)
  expect(late.maps.map(({ frame, values }) => [frame, sum(values)])).toEqual(
    result.maps.map(({ frame, values }) => [frame, sum(values)]),
  )
  expect(late.origin).toEqual(result.origin)

  const range = await run(scan, { startTime: 40, endTime: 120, postFilter: result.report.settings.postFilter })
  expect(range.map.values).toEqual(result.maps[2].values)
  expect([range.map.frame, range.report.frames[0].start]).toEqual([undefined, 40])
})

test('a background of the whole scan is shared out: randoms by the square of the activity, and scatter by the activity', async () => {
  const [few, chance, trues] = [rows.filter((_, at) => at % 8 === 0), RANDOMS / 8, sized(rate, 1 / 8)]
  const files = {
    ...framedFiles('randoms', [flat(chance * exposure(0, 240, 2))]),
    ...framedFiles('one', [flat(chance * exposure(40, 120, 2))], frameLines([[40, 120]])),
    ...framedFiles('scatter', [sized(trues, 0.3 * exposure(0, 240))]),
    ...framedFiles('both', [trues.map((value) => 0.3 * value * exposure(0, 240) + chance * exposure(0, 240, 2))]),
  }
  const randoms = SPANS.map((span) => chance * trues.length * exposure(...span, 2))
  const both = SPANS.map((span, at) => randoms[at] + 0.3 * sum(trues) * exposure(...span))
  const undelayed = few.filter((row) => !row[4])
  for (const [events, keys, expected] of [
    [undelayed, { randoms: 'randoms.hs' }, randoms],
    [undelayed, { randoms: 'randoms.hs', scatter: 'scatter.hs' }, both],
    [few, { background: 'both.hs' }, both],
  ]) {
    const found = totals(await open({ ...files, ...eventFiles(events, keys) }))
    for (const [at, total] of found.entries()) expect(total).toSatisfy(within(0.04, expected[at]))
  }
  const made = await open({ ...files, ...eventFiles(undelayed, { randoms: 'one.hs' }) })
  expect(totals(made, { startTime: 40, endTime: 120 })[0]).toSatisfy(within(1e-4, randoms[2]))
})

const framed = (more = {}, first = 1) => {
  const randoms = SPANS.map((span, at) => flat((at ? 1 : first) * RANDOMS * exposure(...span, 2)))
  const counts = SPANS.map((span, at) =>
    rate.map((value) => (at ? 1 : first) * value * exposure(...span) + randoms[at][0]),
  )
  return open({
    ...framedFiles('prompts', counts, frameLines(SPANS)),
    ...framedFiles('randoms', randoms),
    'scan.json': JSON.stringify({ prompts: 'prompts.hs', randoms: 'randoms.hs', ...TRACER, ...more }),
  })
}

test('a sinogram’s own frames are a series, with an empty one among them, and can be added up', async () => {
  const scan = await framed({}, 0)
  const [task] = protocolsFor(describePet(scan))
  const { maps, warnings } = await run(scan, task.recipes[0].settings)
  expect(maps.map(({ frame }) => [frame.start, frame.start + frame.duration])).toEqual(SPANS)
  expect(suvOf(maps[0])).toBe(0)
  expect(warnings).toContain('Frame 1: There are no counts')
  for (const map of maps.slice(1)) expect(suvOf(map)).toSatisfy(within(0.02))
  expect(suvOf((await run(scan, { startTime: 20, endTime: 120 })).map)).toSatisfy(within(0.02))
  expect(inspectPet(scan).record.prompts).toSatisfy(
    within(1e-4, sum(rate) * exposure(20, 240) + RANDOMS * rate.length * exposure(20, 240, 2)),
  )
})

test('frames compare without a calibration, and the first stands alone unless they are asked for', async () => {
  const scan = await framed({ calibration: undefined })
  const { maps } = await run(scan, { frames: '1x40, 1x200' })
  expect(suvOf(maps[0])).toSatisfy(within(0.01, suvOf(maps[1])))
  expect((await run(scan)).warnings).toMatch(/4 time frames. Only the first is used/)
})

test('times that do not fit the scan are refused or named', async () => {
  const [list, sinogram] = [await open(eventFiles(rows.filter((_, at) => at % 20 === 0))), await framed()]
  const warnings = []
  const parts = (scan, choice) => partsOf(scan, choice, (sentence) => warnings.push(sentence))
  expect(parts(list, { frames: '9x100' })).toHaveLength(3)
  expect(parts(list, { frames: '2x50', startTime: 30 }).map(({ acquisition }) => acquisition.frameStart)).toEqual([
    30, 80,
  ])
  expect(warnings.join()).toMatch(/3 of 9 frames.*rest is left out/)
  expect(() => parts(list, { startTime: 300 })).toThrow(/runs from 0 to 2\d\d/)
  expect(() => parts(list, { startTime: 50, endTime: 20 })).toThrow(/start before its end/)
  expect(() => parts(list, { frames: 'all' })).toThrow(/Give a schedule/)
  expect(() => parts(sinogram, { frames: '8x30' })).toThrow(/It holds 0 to 20 s, 20 to 40 s/)
  const overlapping = await open(
    framedFiles(
      'prompts',
      [rate, rate],
      frameLines([
        [0, 9],
        [0, 9],
      ]),
    ),
    'prompts.hs',
  )
  expect(overlapping.warnings.join()).toMatch(/times overlap. Only the first/)
  const plain = await open(framedFiles('prompts', [rate]), 'prompts.hs')
  expect(() => parts(plain, { endTime: 5 })).toThrow(/does not say when/)
  expect(describePet(plain).methods[0].settings).not.toHaveProperty('frames')
})
