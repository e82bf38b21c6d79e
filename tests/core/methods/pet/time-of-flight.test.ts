import { expect, test, vi } from 'vitest'
import { groupBy } from '../../../../core/base/group-by'
import { range, sum } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { timedPrompts } from '../../../../core/corrections/pet/timed-prompts'
import { dealtBlocks } from '../../../../core/data/pet/event-stream'
import { poisson } from '../../../../core/data/phantoms/noise'
import { finished } from '../../../../core/data/progress'
import { timedProblem } from '../../../../core/engine/pet/timed-problem'
import { scannerGrid } from '../../../../core/geometry/pet/line-plan'
import { segmentsOfSpan } from '../../../../core/geometry/pet/scanner'
import { PET_METHODS } from '../../../../core/methods/pet'
import { osemSteps, subsetsForEm, uniformStart } from '../../../../core/solvers/pet/osem'
import { worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import {
  drawnEvents,
  linesOf,
  PARTS,
  shuffled,
  summed,
  timedIntegrals,
  timedScan,
  TIMING,
} from '../../../support/emission/timed-scan'
import { meanNear, reconstructed, SMALL } from '../../../support/pet'

// Room for nine time bins of the scanner below, but not for thirteen.
vi.mock('../../../../core/data/pet/sinogram', async (original) => ({ ...(await original()), MAX_HELD_BINS: 60_000 }))

const SCANNER = { ...SMALL, rings: 2, segments: segmentsOfSpan(2, 3, 1) }
const LINES = linesOf(SCANNER)
const [EFFICIENCY, RANDOMS] = [0.2, 4]
const GRID = { size: [32, 32, 3], voxel: [6, 6, 6] }
const EARLY = { iterations: 1, subsets: 3, postFilter: 0 }

function drawnSinograms(timing = TIMING, added: (bin: number) => number = () => 0) {
  const random = seededRandom(5)
  return timedIntegrals(LINES, timing).map((trues, bin) =>
    trues.map((value) => poisson(random, EFFICIENCY * value + RANDOMS / timing.bins + added(bin))),
  )
}

const SINOGRAMS = drawnSinograms()
const SORTED = drawnEvents(LINES, EFFICIENCY, RANDOMS, TIMING)
const EVENTS = shuffled(SORTED)
const scanOf = (data) => timedScan(SCANNER, { efficiency: EFFICIENCY, randoms: RANDOMS, ...data })

async function figures(data, settings = {}, method = 'osem', device = undefined) {
  const result = await reconstructed(scanOf(data), { method, settings, ...GRID }, device)
  const [plain, hot, cold] = [[28, 30, 0], PARTS[1].centre, PARTS[2].centre].map((place) =>
    meanNear(result.map, place, 13),
  )
  return { ...result, plain, hot, cold }
}

function expectTrue({ plain, hot, cold }, name = '') {
  expect(plain, name).toBeCloseTo(1, 0.7)
  expect(hot / 4, name).toBeCloseTo(1, 0.7)
  expect(cold, name).toBeLessThan(0.25)
}

onEachDevice((open) => {
  test.each([
    ['time bins', { sinograms: SINOGRAMS }],
    ['events', { events: EVENTS }],
  ])('with %s, three updates give the contrast that the summed counts do not', async (_, data) => {
    const device = await open()
    const timed = await figures(data, EARLY, 'osem', device)
    const plain = await figures(data, { ...EARLY, timeOfFlight: false })
    expect(timed.plain).toBeCloseTo(1, 0.7)
    expect(timed.hot).toBeGreaterThan(Math.max(3.6, plain.hot + 0.8))
    expect(timed.cold).toBeLessThan(plain.cold - 0.25)
    expect(timed.warnings).not.toMatch(/time/i)
    expect(plain.warnings).toContain('bins are summed, because time of flight is turned off')
  })
})

test.each(PET_METHODS.filter((method) => 'run' in method).map(({ name }) => name))(
  '%s is quantitative on timed events',
  async (method) => {
    const result = await figures({ events: EVENTS }, { ...(method !== 'osem' && { iterations: 4 }) }, method)
    expectTrue(result)
    expect(/are summed/.test(result.warnings)).toBe(method === 'robust-newton')
  },
)

test('one update by all events makes the sum of sensitivity times activity their number', async () => {
  const device = await openDevice('cpu')
  const events = drawnEvents(LINES, EFFICIENCY, 0, TIMING).filter(([, time]) => Math.abs(time) < 670)
  const scan = scanOf({ events: shuffled(events), randoms: 0 })
  const notes = { warn() {}, chose() {} }
  const model = { scanner: SCANNER, measured: readMeasured(scan, scan.prompts, notes.warn), resolution: 5, ...notes }
  const problem = await timedProblem(device, scannerGrid(SCANNER, [30, 30], [6, 6]), model, scan)
  const subsets = await subsetsForEm(problem, 1)
  const [{ sensitivity }] = subsets
  const image = await finished(osemSteps(device, subsets, await uniformStart(problem, sensitivity), 1))
  expect((await device.dot(image, sensitivity)) / events.length).toBeCloseTo(1, 4)
})

test('the cost of list-mode EM falls in every iteration', async () => {
  const { cost } = (await figures({ events: EVENTS }, { iterations: 4, subsets: 1 })).report
  expect(cost).toHaveLength(4)
  expect(cost).toEqual([...new Set(cost)].sort((a, b) => b - a))
})

test('of a list that is sorted by line, each subset still gets its share of every view, and each event once', () => {
  const { events } = timedPrompts(scanOf({ events: SORTED }).prompts, SCANNER, TIMING, { randoms: 0, warn() {} })
  const viewOf = (bin) => Math.floor((bin * SCANNER.views) / LINES.length)
  const dealt = range(8).map((subset) =>
    [...dealtBlocks(events(), SCANNER, subset, 8)].flatMap(({ bins, count }) => [...bins.subarray(0, count)]),
  )
  expect(dealt.flat().sort((a, b) => a - b)).toEqual(SORTED.map(([bin]) => bin))
  for (const bins of dealt) {
    const views = [...groupBy(bins, viewOf).values()].map(({ length }) => (length * SCANNER.views) / bins.length)
    expect(views).toHaveLength(SCANNER.views)
    expect(Math.max(...views.map((share) => Math.abs(share - 1)))).toBeLessThan(0.1)
  }
})

test('time bins that are too many to hold are taken as events, or else summed with a warning', async () => {
  const timing = { ...TIMING, bins: 13, width: 100 }
  const sinograms = drawnSinograms(timing)
  const timed = await figures({ sinograms, timing }, EARLY)
  expect(timed.hot).toBeGreaterThan(3.6)
  expect(timed.plain).toBeCloseTo(1, 0.7)
  expect(timed.warnings).not.toMatch(/summed/)
  const scaled = sinograms.map((counts) => counts.map((count) => 1.01 * count))
  expect((await figures({ sinograms: scaled, timing }, EARLY)).warnings).toMatch(/summed, because they are too large/)
  const other = await figures({ sinograms, timing }, { iterations: 2 }, 'admm-em')
  expect(other.warnings).toMatch(/summed, because only osem and bsrem/)
  expectTrue(other)
})

test('time bins with the randoms subtracted are summed, since clipping them would add activity', async () => {
  const sinograms = SINOGRAMS.map((counts) => counts.map((count) => count - RANDOMS / TIMING.bins))
  const result = await figures({ sinograms, randoms: 0 })
  expect(result.warnings).toMatch(/summed, because some of them hold negative counts/)
  expectTrue(result)
})

test('times of the other sign are reversed with a warning, unless the user has chosen', async () => {
  const mirrored = [{ sinograms: SINOGRAMS.toReversed() }, { events: EVENTS.map(([bin, time]) => [bin, -time]) }]
  for (const [index, right] of [{ sinograms: SINOGRAMS }, { events: EVENTS }].entries()) {
    const [turned, kept] = [await figures(mirrored[index], EARLY), await figures(right, EARLY)]
    expect(turned.warnings).toMatch(/other sign, so they were reversed/)
    expect([turned, kept].map(({ report }) => report.settings.timeSign)).toEqual(['reversed', 'as-stated'])
    expect(worstError(turned.map.values, kept.map.values)).toBeLessThan(1e-4)
  }
  const forced = await figures(mirrored[0], { ...EARLY, timeSign: 'as-stated' })
  expect(forced.warnings).toMatch(/this image is distorted. Set timeSign=reversed/)
  expect(forced.hot).toBeLessThan(3)
})

test('a round object in the middle cannot tell the sign, and gets no warning with either', async () => {
  const random = seededRandom(3)
  const trues = timedIntegrals(LINES, TIMING, [{ centre: [0, 0, 0], radii: [70, 70, 1e4], value: EFFICIENCY }])
  const sinograms = trues.map((means) => means.map((mean) => poisson(random, mean)))
  for (const data of [sinograms, sinograms.toReversed()])
    expect((await figures({ sinograms: data, randoms: 0 }, EARLY)).warnings).not.toMatch(/sign/)
})

test('a background with time bins is taken bin by bin, and scatter without them is warned about', async () => {
  const shape = [0, 0, 0.5, 2, 3, 1, 0.2, 0, 0]
  const parts = shape.map((value) => new Float32Array(LINES.length).fill(value))
  const [sinograms, read] = [drawnSinograms(TIMING, (bin) => shape[bin]), () => summed(parts)]
  const withTimes = (times) => [{ label: 'scatter', read, timeBin: (_, bin) => times[bin] }]
  const timed = await figures({ sinograms, background: withTimes(parts) })
  expectTrue(timed)
  const turned = await figures({ sinograms: sinograms.toReversed(), background: withTimes(parts.toReversed()) })
  expect(worstError(turned.map.values, timed.map.values)).toBeLessThan(1e-4)
  const flat = await figures({ sinograms, background: [{ label: 'scatter', read }] })
  expect(flat.warnings).toMatch(/The scatter has no time bins/)
  expect(sum(flat.map.values)).toBeGreaterThan(1.05 * sum(timed.map.values))
})

test('a window that the events overrun, or do not fill, is warned about', async () => {
  const warningsWith = async (width) =>
    (await figures({ events: EVENTS, timing: { ...TIMING, width } }, EARLY)).warnings
  expect(await warningsWith(100)).toMatch(/% of the events are timed outside the window of 900 ps/)
  expect(await warningsWith(400)).toMatch(
    /times span only 1[3-7]00 ps, though randoms would fill the window of 3600 ps/,
  )
})
