import { expect, test } from 'vitest'
import { range } from '../../core/base/numbers'
import { normalCdf } from '../../core/base/numerics/normal'
import { seededRandom } from '../../core/base/random'
import { eventProjector, LineProjector } from '../../core/costs/pet/system'
import { uploadVolume } from '../../core/device/layout'
import { eventGeometry, wholeWindow } from '../../core/geometry/pet/event-plan'
import { linePlanner, scannerGrid } from '../../core/geometry/pet/line-plan'
import { binCount, fieldRadius, planeCount, segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { innerProduct, worstError } from '../support/arrays'
import { openDevice } from '../support/devices'
import { LIGHT, linesOf, TIMING } from '../support/emission/timed-scan'
import { SMALL } from '../support/pet'
import { applied, blobOn, SCANNERS } from '../support/pet-lines'
import { onEachBackend } from './backends'

const ROOMY = { bufferElements: 6000, operations: 2 ** 26 }

function linesAlong(device, scanner, grid, views, timing) {
  return new LineProjector(device, linePlanner(scanner, grid, fieldRadius(scanner), timing)(views))
}

function eventsAlong(device, scanner, grid, timing, binned, bins, places) {
  const geometry = eventGeometry(scanner, grid, fieldRadius(scanner), timing, binned)
  return eventProjector(device, { ...geometry, bins: Int32Array.from(bins), places: Float32Array.from(places) })
}

/** A projection as [view][time bin], each indexed bin, plane. */
function byTime(values, { bins }, length) {
  const part = (index) => values.subarray(index * length, (index + 1) * length)
  return range(values.length / length / bins).map((view) => range(bins).map((time) => part(view * bins + time)))
}

// Its oblique lines are 7% longer than their shadows.
const STEEP = {
  ...SMALL,
  ...{ rings: 32, ringSpacing: 5, crystals: 120, views: 60, bins: 56 },
  segments: [-22, 0, 9].map((least) => ({ least, most: least, planes: 32 - Math.abs(least) })),
}
const [GRID, VIEWS, CENTRE, SIGMA] = [scannerGrid(STEEP, [54, 58], [3, 3]), [5, 40], [28, -35, 9], 13]
const LENGTH = STEEP.bins * planeCount(STEEP)

/** Along a line a blob is a Gaussian, which the timing widens. This is its integral from one place to another. */
function blobBetween({ middle, along }, from, to, { resolution }) {
  const offset = CENTRE.map((mm, axis) => mm - middle[axis])
  const nearest = innerProduct(offset, along)
  const whole =
    SIGMA * Math.sqrt(2 * Math.PI) * Math.exp(-(innerProduct(offset, offset) - nearest ** 2) / (2 * SIGMA ** 2))
  const spread = Math.hypot(SIGMA, (resolution * LIGHT) / 2 / 2.35482)
  return whole * (normalCdf((to - nearest) / spread) - normalCdf((from - nearest) / spread))
}

onEachBackend((open, kind) => {
  test('the timed pair and the event pair are transposes, and agree between the devices', async () => {
    const [device, cpu] = [await open(ROOMY), await openDevice('cpu')]
    for (const [index, [name, [scanner, size, voxel]]] of Object.entries(SCANNERS).entries()) {
      const [grid, random] = [scannerGrid(scanner, size, voxel), seededRandom(index)]
      const timing = { resolution: 150 + 100 * index, bins: 4 + index, width: 250 }
      const bins = range(1500).map(() => Math.floor(random() * binCount(scanner)))
      const places = bins.map(() => 240 * (random() - 0.5))
      const pairs = [
        (on) =>
          linesAlong(
            on,
            scanner,
            grid,
            [1, 5, 8].map((twelfth) => (twelfth * scanner.views) / 12),
            timing,
          ),
        (on) => eventsAlong(on, scanner, grid, timing, index % 2 === 0, bins, places),
      ]
      for (const pairOn of pairs) {
        const own = await applied(device, pairOn(device))
        expect(own.mismatch, name).toBeLessThan(1e-5)
        if (kind === 'cpu') continue
        const other = await applied(cpu, pairOn(cpu))
        expect(worstError(own.projected, other.projected), name).toBeLessThan(1e-4)
        expect(worstError(own.gathered, other.gathered), name).toBeLessThan(1e-4)
      }
    }
  })
})

test('a blob off centre projects to its exact integrals in each time bin, and for each event', async () => {
  const device = await openDevice('cpu')
  const blob = uploadVolume(device, GRID, blobOn(GRID, CENTRE, SIGMA))
  const width = (TIMING.width * LIGHT) / 2
  const cases = VIEWS.flatMap((view) => {
    const lines = linesOf(STEEP, [view])
    return range(TIMING.bins).flatMap((time) =>
      lines.map((line, at) => ({ line, bin: view * LENGTH + at, place: (time - (TIMING.bins - 1) / 2) * width })),
    )
  })
  const within = (span) =>
    cases.map(({ line, place }) => (blobBetween(line, place - span / 2, place + span / 2, TIMING) * width) / span)
  const events = (binned) =>
    eventsAlong(
      device,
      STEEP,
      GRID,
      TIMING,
      binned,
      cases.map(({ bin }) => bin),
      cases.map(({ place }) => place),
    )

  expect(
    worstError(await linesAlong(device, STEEP, GRID, VIEWS, TIMING).forward(blob).read(), within(width)),
  ).toBeLessThan(0.03)
  expect(worstError(await events(true).forward(blob).read(), within(width))).toBeLessThan(0.03)
  expect(worstError(await events(false).forward(blob).read(), within(0.1))).toBeLessThan(0.03)
})

test.each([300, 10])('summed over its time bins, a projection of %i ps is the plain one', async (resolution) => {
  const device = await openDevice('cpu')
  const [blob, timing] = [uploadVolume(device, GRID, blobOn(GRID, CENTRE, SIGMA)), { resolution, bins: 13, width: 200 }]
  const timed = byTime(await linesAlong(device, STEEP, GRID, VIEWS, timing).forward(blob).read(), timing, LENGTH)
  const sums = timed.flatMap((times) => range(LENGTH).map((at) => times.reduce((total, bins) => total + bins[at], 0)))
  expect(worstError(sums, await linesAlong(device, STEEP, GRID, VIEWS).forward(blob).read())).toBeLessThan(0.005)
})

test('a point at Y = -60 mm peaks 60 mm on the positive side at view 0, and one at the middle in bin 0 of every segment', async () => {
  const device = await openDevice('cpu')
  const scanner = { ...SMALL, viewOffset: 0, segments: segmentsOfSpan(6, 1, 5) }
  const [grid, timing] = [scannerGrid(scanner, [41, 41], [4, 4]), { resolution: 100, bins: 21, width: 20 / LIGHT }]
  const planes = planeCount(scanner)
  async function peaks(centre) {
    const point = uploadVolume(device, grid, blobOn(grid, centre, 2))
    const [times] = byTime(
      await linesAlong(device, scanner, grid, [0], timing).forward(point).read(),
      timing,
      41 * planes,
    )
    const curves = range(planes).map((plane) => times.map((bins) => bins[20 * planes + plane]))
    return curves
      .filter((curve) => Math.max(...curve) > 0.2)
      .map((curve) => 10 * (curve.indexOf(Math.max(...curve)) - 10))
  }
  expect(new Set(await peaks([0, -60, 0]))).toEqual(new Set([60]))
  const middle = await peaks([0, 0, 0])
  expect(middle.length).toBeGreaterThanOrEqual(scanner.segments.length)
  expect(new Set(middle)).toEqual(new Set([0]))
})

test('an event at every time of every line projects back to the sensitivity of the whole window', async () => {
  const device = await openDevice('cpu')
  const [grid, timing] = [scannerGrid(SMALL, [23, 19], [7, 9]), { resolution: 200, bins: 7, width: 300 }]
  const bins = range(binCount(SMALL) * timing.bins).map((at) => Math.floor(at / timing.bins))
  const places = bins.map((_, at) => (((at % timing.bins) - 3) * timing.width * LIGHT) / 2)
  const ofOnes = (pair) => pair.back(device.filled(pair.projectionShape, 1)).read()
  const window = linesAlong(device, SMALL, grid, range(SMALL.views), wholeWindow(timing))
  expect(
    worstError(await ofOnes(eventsAlong(device, SMALL, grid, timing, true, bins, places)), await ofOnes(window)),
  ).toBeLessThan(1e-4)
})
