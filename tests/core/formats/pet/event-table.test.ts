import { expect, test } from 'vitest'
import { mean, radians, range, standardDeviation, sum } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { sinogramFiles } from '../../../../core/formats/pet/write-scan'
import { binCount, binOffset, planeCount, segmentsOfSpan, viewAngle } from '../../../../core/geometry/pet/scanner'
import { MM_PER_PS } from '../../../../core/geometry/pet/time-of-flight'
import { SMALL } from '../../../support/pet'
import { eventsIn, npyTable, open } from '../../../support/pet-files'

const COLUMNS = ['ring1', 'crystal1', 'ring2', 'crystal2', 'tof']

const tableFiles = (data, { scanner = SMALL, columns = COLUMNS, events = {}, ...more } = {}) => ({
  'scanner.hs': sinogramFiles('scanner', scanner, new Float32Array(binCount(scanner)))['scanner.hs'],
  'events.npy': Array.isArray(data) ? npyTable(data) : data,
  'scan.json': JSON.stringify({
    events: { data: 'events.npy', scanner: 'scanner.hs', columns, ...events },
    timeOfFlight: { resolution: 300, window: 2000 },
    ...more,
  }),
})

/** Lines near enough to the axis for every binning here, with either end first. */
function someRows(count, seed = 1) {
  const random = seededRandom(seed)
  const upTo = (limit) => Math.floor(random() * limit)
  return range(count).map(() => {
    const crystal = upTo(96)
    return [1 + upTo(4), crystal, 1 + upTo(4), (crystal + 33 + upTo(31)) % 96, upTo(1600) - 800]
  })
}

const between = (first, second, time) => {
  const length = Math.hypot(...first.map((mm, axis) => mm - second[axis]))
  return first.map((mm, axis) => (mm + second[axis]) / 2 + ((mm - second[axis]) / length) * time * MM_PER_PS)
}

function decayOfRow({ radius, crystals, rings, ringSpacing, viewOffset }, [ring1, crystal1, ring2, crystal2, time]) {
  const end = (ring, crystal) => {
    const angle = radians(viewOffset + (360 * crystal) / crystals)
    return [radius * Math.sin(angle), -radius * Math.cos(angle), (ring - (rings - 1) / 2) * ringSpacing]
  }
  return between(end(ring1, crystal1), end(ring2, crystal2), time)
}

/** By the line's formula in the manual. */
function decayOfEvent(scanner, [bin, time]) {
  const line = Math.floor(bin / planeCount(scanner))
  const [angle, s] = [viewAngle(scanner, Math.floor(line / scanner.bins)), binOffset(scanner, line % scanner.bins)]
  const [m, d] = scanner.segments.flatMap(({ least, most, planes }) =>
    range(planes).map((plane) => [(plane - (planes - 1) / 2) * (least === most ? 1 : 0.5), (least + most) / 2]),
  )[bin % planeCount(scanner)]
  const h = Math.sqrt(scanner.radius ** 2 - s ** 2)
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  const at = (t) => [s * cos + t * h * sin, s * sin - t * h * cos, (m - (t * d) / 2) * scanner.ringSpacing]
  return between(at(1), at(-1), time)
}

// At the ring, half of an unmashed view is 4.9 mm.
test.each([
  ['span 1', {}, 4.9, 0.5],
  ['span 3, mashed', { views: 16, segments: segmentsOfSpan(6, 3, 4) }, 14.7, 6],
  ['arc-corrected', { binSize: 4 }, 12, 0.5],
  ['views that do not divide the ring', { views: 35 }, 13, 0.5],
])('each event keeps its place in space: %s', async (_, changes, across, along) => {
  const [scanner, rows] = [{ ...SMALL, ...changes }, someRows(4000)]
  const scan = await open(tableFiles(rows, { scanner }))
  expect([scan.scanner.segments, scan.warnings]).toEqual([scanner.segments, []])
  const events = eventsIn(scan.prompts, scan.scanner, 333)
  expect(events).toHaveLength(rows.length)
  const errors = rows.map((row, at) =>
    decayOfRow(scanner, row).map((mm, axis) => mm - decayOfEvent(scanner, events[at])[axis]),
  )
  expect(Math.max(...errors.map(([x, y]) => Math.hypot(x, y)))).toBeLessThan(across)
  expect(Math.max(...errors.map(([, , z]) => Math.abs(z)))).toBeLessThan(along)
  const counts = new Float32Array(binCount(scanner))
  for (const [bin] of events) counts[bin]++
  expect(Buffer.from(scan.prompts.read(scanner).buffer).equals(Buffer.from(counts.buffer))).toBe(true)
})

test('even counts on all crystal pairs fill arc-corrected bins evenly', async () => {
  const scanner = { ...SMALL, rings: 1, segments: segmentsOfSpan(1, 1, 0), bins: 15, binSize: 3.5 }
  const rows = range(96 * 21 * 10).map((at) => [0, at % 96, 0, ((at % 96) + 38 + (Math.floor(at / 96) % 21)) % 96])
  const scan = await open(tableFiles(rows, { scanner, columns: COLUMNS.slice(0, 4) }))
  const counts = scan.prompts.read(scanner)
  const byBin = range(15).map((bin) => sum(counts.filter((_, line) => line % 15 === bin)))
  expect(standardDeviation(byBin) / mean(byBin)).toBeLessThan(0.03)
  expect(scan.timeOfFlight).toBeUndefined()
})

test('a table reads alike in any type, order and layout', async () => {
  const rows = someRows(200)
  const read = async (...given) => eventsIn((await open(tableFiles(...given))).prompts, SMALL, 64)
  const expected = await read(rows)
  const swapped = rows.map(([r1, c1, r2, c2, time]) => [-time, c2, r2, c1, r1, 511])
  for (const given of [
    [npyTable(rows, '<i8')],
    [npyTable(rows, '<f8', true)],
    [COLUMNS.map((_, column) => rows.map((row) => row[column]))],
    [swapped, { columns: 'TOF, Crystal_1, Ring 1, crystal2, ring2, energy' }],
    [Int16Array.from(rows.flat()), { events: { raw: { type: 'int16', rows: 1, columns: 5 } } }],
  ])
    expect(await read(...given)).toEqual(expected)
})

test('frames that tile the time column hold each event once, whenever the clock starts', async () => {
  const rows = someRows(70_000).map((row, at) => [...row, Number(at % 5 === 0), 1.7e9 + Math.floor(at / 7000)])
  for (const table of [rows, rows.toReversed()]) {
    const { prompts, acquisition } = await open(
      tableFiles(npyTable(table, '<f8'), { columns: [...COLUMNS, 'delayed', 'time'], duration: 20 }),
    )
    expect(acquisition).toMatchObject({ frameStart: 0, duration: 10 })
    const frames = [prompts.within(0, 1), prompts.within(1, 9), prompts.within(9, 60)]
    expect(frames.map((frame) => [sum(frame.read(SMALL)), sum(frame.delayeds(SMALL))])).toEqual(
      [1, 8, 1].map((seconds) => [5600 * seconds, 1400 * seconds]),
    )
    expect([frames[2].acquisition, eventsIn(frames[2], SMALL).length]).toMatchObject([
      { frameStart: 9, duration: 1 },
      5600,
    ])
    expect(frames.map(({ events }) => events.rows)).toEqual([7000, 56_000, 7000])
    expect(() => prompts.within(11, 12)).toThrow(/nothing from 11 to 12 s/)
  }
})

test('what a scan file states is checked against the events', async () => {
  const rows = someRows(500)
  const opened = (table, more) => open(tableFiles(table, more))
  const strays = await opened([...rows, [0, 3, 5, 50, 0], [0, 3, 0, 4, 0], [9, 3, 0, 50, 0], [0, 3, 0, 50, NaN]])
  expect([strays.warnings.join(), sum(strays.prompts.read(SMALL))]).toEqual([
    expect.stringMatching(/^4 of the 504/),
    500,
  ])
  expect(strays.timeOfFlight).toEqual({ resolution: 300, bins: 15, width: 2000 / 15 })

  const narrow = await opened(rows, { timeOfFlight: { resolution: 300, window: 800 } })
  expect(narrow.timeOfFlight.bins * narrow.timeOfFlight.width).toBeCloseTo(1600, -2)
  expect(narrow.warnings.join()).toMatch(/800 ps is stated/)
  for (const [scan, message] of [
    [await opened(rows, { timeOfFlight: undefined }), /does not give its timing resolution\./],
    [await opened(rows.map((row) => row.with(4, row[4] / 1000))), /cannot be time differences in ps/],
  ])
    expect([scan.timeOfFlight, scan.warnings.join()]).toEqual([undefined, expect.stringMatching(message)])

  const wrapping = rows.map((row, at) => [...row, (4000 + at) % 4295])
  expect((await opened(wrapping, { columns: [...COLUMNS, 'time'] })).warnings.join()).toMatch(/clock wraps round/)

  const fromOne = rows.map(([r1, c1, r2, c2, time]) => [r1, c1 + 1, r2, c2 + 1, time])
  await expect(opened(fromOne)).rejects.toThrow(/crystals from 1 to 96/)
  await expect(opened(rows, { columns: COLUMNS.slice(0, 4) })).rejects.toThrow(/500 x 5, but "columns" names 4/)
  await expect(opened(rows, { columns: COLUMNS.with(0, 'x') })).rejects.toThrow(/lack "ring1"/)
  await expect(opened(rows, { columns: COLUMNS.with(4, 'delayed') })).rejects.toThrow(/neither 0 nor 1/)
  await expect(opened(npyTable(rows).subarray(0, 5000))).rejects.toThrow(/cut short/)
})
