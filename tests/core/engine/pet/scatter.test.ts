import { afterAll, describe, expect, test } from 'vitest'
import { mean, range, rootMeanSquare, sum } from '../../../../core/base/numbers'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { drawn, integralsThrough } from '../../../../core/data/phantoms/pet/simulate'
import { finished } from '../../../../core/data/progress'
import { Device } from '../../../../core/device/device'
import { takeNotes } from '../../../../core/engine/notes'
import { bedNeighbours } from '../../../../core/engine/pet/bed-neighbours'
import { withScatter } from '../../../../core/engine/pet/scatter'
import { namedProtocol, protocolText, readProtocol } from '../../../../core/engine/protocols/protocol-file'
import { utf8 } from '../../../../core/formats/bytes'
import { planeCount, planeEnds } from '../../../../core/geometry/pet/scanner'
import { MM_PER_PS, timeOfBin } from '../../../../core/geometry/pet/time-of-flight'
import { openBackend } from '../../../../electron/engine/open-backend'
import { meanNear, reconstructed } from '../../../support/pet'
import { OPEN_RINGS, TANK, tracked } from '../../../support/pet-tracking'

const { trues, scatter, places, efficiency, scanOf } = tracked({ decays: 2e6 })
const PLANES = planeCount(OPEN_RINGS)
const device = new Device(await openBackend('cpu'))
afterAll(() => device.backend.close())

/** The expected counts that the step adds to the background, and what it says. */
async function estimated(scan, more = {}) {
  const { notes, warnings } = takeNotes({})
  const measured = readMeasured(scan, scan.prompts, notes.warn)
  const before = measured.background?.slice()
  const job = { device, scan, given: {}, notes, scatter: [], ...more }
  const after = await finished(withScatter(job, measured, scan.attenuation.volume))
  const counts = measured.counts.map((_, at) => (after.background?.[at] ?? 0) - (before?.[at] ?? 0))
  return { ...after, ...job.scatter[0], counts, warnings: [...warnings].join('\n') }
}

/** Sums into `count` groups of bins. */
function grouped(values, count, groupOf) {
  const sums = new Float64Array(count)
  values.forEach((value, at) => (sums[groupOf(at)] += value))
  return sums
}

const ends = planeEnds(OPEN_RINGS)
const along = (at) => ends[at % PLANES].reduce((group, z) => 5 * group + Math.floor(z / 32 + 2.5), 0)

const misfit = (found, truth) => rootMeanSquare(found.map((value, at) => value - truth[at])) / mean(truth)

const plain = await estimated(scanOf())

test('the estimate follows tracked photons across the patient and along the axis', () => {
  const { views, bins } = OPEN_RINGS
  const across = (at) => 7 * Math.floor((4 * at) / (PLANES * bins * views)) + Math.floor(((at / PLANES) % bins) / 7)
  expect(misfit(grouped(plain.counts, 28, across), grouped(scatter, 28, across))).toBeLessThan(0.13)
  expect(misfit(grouped(plain.counts, 25, along), grouped(scatter, 25, along))).toBeLessThan(0.13)
  expect(Math.abs(plain.fraction - sum(scatter) / (sum(scatter) + sum(trues)))).toBeLessThan(0.03)
  expect(sum(plain.lines.background)).toBeCloseTo(sum(plain.background), 0)
  expect([plain.warnings, plain.scale > 1, plain.scale < 1.6]).toEqual(['', true, true])
})

test('it is the default, is reported and marked, and a setting turns it off', async () => {
  const figures = ({ map }) => [meanNear(map, [55, -25, 0], 35), meanNear(map, [TANK.rod.x, TANK.rod.y, 0], 18)]
  const on = await reconstructed(scanOf(), { settings: { iterations: 8 } })
  const off = await reconstructed(scanOf(undefined, { asksForScatter: true }), {
    settings: { iterations: 8, scatter: false },
  })
  expect(Math.abs(figures(on)[0] - 1)).toBeLessThan(0.06)
  expect(figures(off)[0]).toBeGreaterThan(1.2)
  expect(figures(on)[1]).toBeLessThan(figures(off)[1] - 0.15)
  expect(on.report.scatter).toMatchObject({ fraction: plain.fraction, scale: plain.scale })
  expect(on.origin.attributes.CorrectedImage).toContain('SCAT')
  expect(off.origin.attributes.CorrectedImage).not.toContain('SCAT')
  expect([on.warnings, off.report.scatter]).toEqual(['', undefined])
  expect(off.warnings).toMatch(/Scatter is not corrected/)
})

test('its time bins follow the tracked photons’ times', async () => {
  const timeOfFlight = { resolution: 200, bins: 21, width: 150 }
  const [{ counts, shares }] = (await estimated(scanOf(undefined, { timeOfFlight }))).timedBackground
  expect(misfit(counts, plain.counts)).toBeLessThan(1e-5)
  const shareOf = (bin, time) =>
    shares.values[(Math.floor(bin / PLANES) * 21 + time) * shares.groups + shares.groupOf[bin % PLANES]]
  expect(sum(range(21).map((time) => shareOf(places[0][0], time)))).toBeCloseTo(1, 5)
  // The tank is off centre, so the mean place differs from view to view.
  for (const quarter of range(4)) {
    const events = places.filter(([bin]) => Math.floor((4 * bin) / counts.length) === quarter)
    const moment = (power) =>
      mean(
        events.map(([bin]) =>
          sum(range(21).map((time) => shareOf(bin, time) * (timeOfBin(timeOfFlight, time) * MM_PER_PS) ** power)),
        ),
      )
    expect(Math.abs(moment(1) - mean(events.map(([, place]) => place)))).toBeLessThan(2.5)
    expect(Math.sqrt(moment(2)) / rootMeanSquare(events.map(([, place]) => place))).toBeGreaterThan(1)
    expect(Math.sqrt(moment(2)) / rootMeanSquare(events.map(([, place]) => place))).toBeLessThan(1.2)
  }
})

const water = integralsThrough(OPEN_RINGS, [{ centre: [TANK.x, TANK.y, 0], radii: [105, 105, 1e4], value: 1 }])
const tailless = () => efficiency.map((value, at) => (water[at] > 0 ? value : 0))

describe('where it cannot help, the data stay as they are', () => {
  const empty = { kind: 'map', volume: drawn({ size: [9, 9, 9], voxel: [20, 20, 20], centre: [0, 0, 0] }, []) }
  test.each([
    ['no scatter, and randoms that are not given', scanOf([trues], { background: [], randoms: 1 }), /show no scatter/],
    ['scatter taken out before', scanOf([trues, scatter, plain.counts.map((value) => -value)]), /show no scatter/],
    ['far too much', scanOf([trues, scatter.map((value) => 20 * value)]), /more counts than scatter can explain/],
    ['no tails and no energy window', scanOf([trues], { acquisition: {}, efficiency: tailless }), /not corrected/],
    ['an empty map', scanOf(undefined, { attenuation: empty }), /shows no patient/],
  ])('%s', async (_, scan, words) => {
    const { counts, fraction, warnings } = await estimated(scan)
    expect([sum(counts), fraction]).toEqual([0, 0])
    expect(warnings).toMatch(words)
  })
})

describe('it holds, and says what it doubts', () => {
  const arm = integralsThrough(OPEN_RINGS, [{ centre: [-125, 30, 0], radii: [18, 18, 500], value: 1 }])
  test.each([
    [
      'with no energy window, and a normalisation a million times as large',
      scanOf(undefined, { acquisition: {}, efficiency: () => efficiency.map((value) => value / 1e6) }),
      /no energy window/,
      0.001,
    ],
    ['beside an arm', scanOf([trues, scatter, arm.map((mm, at) => mm * efficiency[at])]), /an arm/, 0.15],
    ['with no tails', scanOf(undefined, { efficiency: tailless }), /usual scale/, 0.2],
  ])('%s', async (_, scan, words, within) => {
    const { counts, warnings } = await estimated(scan)
    const kept = scan.efficiency()
    expect(Math.abs(sum(counts) / sum(plain.counts.filter((_, at) => kept[at] > 0)) - 1)).toBeLessThan(within)
    expect(warnings).toMatch(words)
  })
})

test('activity beyond the rings is repeated from the last slices, or taken from the next bed', async () => {
  const tank = { ...TANK, ends: [-70, 240] }
  const long = tracked({ tank, decays: 2e6 })
  const repeated = await estimated(long.scanOf())
  expect(Math.abs(sum(repeated.counts) / sum(long.scatter) - 1)).toBeLessThan(0.15)
  expect(Math.abs(repeated.scale / plain.scale - 1)).toBeLessThan(0.15)

  // A hot organ from Z = 80 to 130, which is the patient's -z.
  const organ = tracked({ tank, decaysIn: [80, 130], decays: 1e6 })
  const extra = organ.scatter.map((count) => 8 * count)
  const value = 1 + (8 * organ.efficiency[0]) / long.efficiency[0]
  const shapes = [tank, tank.rod].map(({ x, y, radius }, rod) => ({
    centre: [x, y, 0],
    radii: [radius, radius, 1e4],
    value: rod ? -value : value,
  }))
  const bed = drawn({ size: [30, 30, 5], voxel: [10, 10, 10], centre: [0, 0, -105] }, shapes)
  const scan = long.scanOf([long.trues, long.scatter, extra])
  const [alone, helped] = [await estimated(scan), await estimated(scan, { neighbours: [bed] })]
  const truth = grouped(
    extra.map((count, at) => count + long.scatter[at]),
    25,
    along,
  )
  const [without, withBed] = [alone, helped].map(({ counts }) => misfit(grouped(counts, 25, along), truth))
  expect(withBed).toBeLessThan(0.7 * without)
})

test('each bed is given the others’ activity, in their place and in its own unit', async () => {
  const first = scanOf([trues])
  const { volume } = first.attenuation
  const moved = { kind: 'map', volume: { ...volume, grid: { ...volume.grid, centre: [0, 0, 120] } } }
  const beds = [first, { ...first, isocentre: [0, 0, 120], attenuation: moved }]
  const neighboursOf = await finished(bedNeighbours({ device, given: {} }, beds, [1, 3]))
  const [[second], [other]] = [0, 1].map(neighboursOf)
  expect(meanNear(second, [55, -25, 120], 35) / 3).toBeCloseTo(1, 0.7)
  expect(meanNear(other, [55, -25, 0], 35) * 3).toBeCloseTo(1, 0.7)
})

test('protocols and reports from before the estimate make none unless the scan asks, and new ones keep it', async () => {
  const read = (json) => readProtocol(utf8(JSON.stringify(json)), 'p.json').settings
  const report = { format: 'sinoptic-report/1', method: 'osem', maps: { image: { quantity: { kind: 'activity' } } } }
  expect([report, { modality: 'PET', method: 'bsrem' }].map(read)).toEqual(
    range(2).map(() => ({ scatter: 'if-asked' })),
  )
  expect([{ method: 'pnpg' }, { modality: 'PET', method: 'suv' }].map(read)).toEqual([undefined, undefined])
  const saved = protocolText({ name: 'Mine', modality: 'PET', method: 'osem' })
  expect(namedProtocol(utf8(saved), 'p.json').settings).toEqual({ scatter: 'on' })
  const given = read(report)
  expect((await estimated(scanOf(), { given })).fraction).toBeUndefined()
  expect((await estimated(scanOf([trues], { asksForScatter: true }), { given })).fraction).toBe(0)
})
