import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { mean, range, rootMeanSquare } from '../../core/base/numbers'
import { gaussian, seededRandom } from '../../core/base/random'
import { eventProjector } from '../../core/costs/pet/system'
import { interleavedViews } from '../../core/costs/subsets'
import { uploadVolume } from '../../core/device/layout'
import { sinogramSubset } from '../../core/engine/pet/scanner-problem'
import { eventSubsets } from '../../core/engine/pet/timed-subsets'
import { decodeNifti } from '../../core/formats/volume-in/nifti'
import { eventGeometry } from '../../core/geometry/pet/event-plan'
import { linePlanner, scannerGrid } from '../../core/geometry/pet/line-plan'
import {
  binCount,
  binOffset,
  fieldRadius,
  planeCount,
  ringPairs,
  segmentsOfSpan,
} from '../../core/geometry/pet/scanner'
import { timeSigma } from '../../core/geometry/pet/time-kernel'
import { binOfTime, MM_PER_PS, timeOfBin } from '../../core/geometry/pet/time-of-flight'
import { backProjectedRatio } from '../../core/solvers/pet/osem'
import { lineFinder } from '../support/emission/timed-scan'
import { blobOn } from '../support/pet-lines'
import { valuesNear } from '../support/scans'
import { bestSeconds, measureCommand, onCpu, percent, printTable, SINOPTIC, temporaryFolder } from './measure'
import { secondsText, timesAsFast, type Target } from './target'

const MCT = {
  ...{ name: 'mCT', rings: 55, crystals: 672, radius: 428, ringSpacing: 4.054, viewOffset: 0, views: 168, bins: 400 },
  segments: segmentsOfSpan(55, 11, 49),
}
const MCT_TIMING = { resolution: 555, bins: 13, width: 312 }

const SMALL = { ...MCT, name: 'Small', rings: 16, crystals: 192, radius: 300, ringSpacing: 10, views: 96, bins: 96 }

const WORKS = [
  ['mCT, span 11, 555 ps', MCT, MCT_TIMING, 128, 21],
  [
    '16 rings, span 1, 300 ps',
    { ...SMALL, segments: segmentsOfSpan(16, 1, 15) },
    { resolution: 300, bins: 13, width: 200 },
    96,
    4,
  ],
] as const

/** One subset's update with all corrections and the cost, which stands for an iteration since the subsets are alike. */
export const timeBins = (): Promise<Target[]> =>
  onCpu(async (device) => {
    const targets: Target[] = []
    for (const [name, scanner, timing, across, subsets] of WORKS) {
      const grid = scannerGrid(scanner, [across, across], [4, 4])
      async function update(times?: typeof timing) {
        const plan = linePlanner(
          scanner,
          grid,
          fieldRadius(scanner),
          times,
        )(interleavedViews(scanner.views, subsets)[0])
        const [counts, background, factors] = [1, 0.1, 0.01].map((value) => device.filled(plan.sinogram, value))
        using subset = sinogramSubset(device, grid, plan, 0, { counts, background, factors })
        using image = device.filled(plan.volume, 1)
        return await bestSeconds(
          async () => backProjectedRatio(device, subset, image, device.sums())[Symbol.dispose](),
          5,
        )
      }
      const [plain, timed] = [await update(), await update(timing)]
      targets.push({
        work: `OSEM update with 13 time bins: ${name}`,
        ...{ seconds: timed, against: `none, ${secondsText(plain)}`, figure: timed / plain },
        ...{ goals: [4], kind: 'cost', accuracy: '' },
      })
    }
    return targets
  })

const BODY_RADIUS = 150

/** Draws an mCT's events from a long uniform cylinder that does not attenuate: view, bin, plane and time bin. */
function eventDrawer() {
  const [random, planes, sigma] = [seededRandom(1), planeCount(MCT), timeSigma(MCT_TIMING)]
  const halves = range(MCT.bins).map((bin) => Math.sqrt(Math.max(BODY_RADIUS ** 2 - binOffset(MCT, bin) ** 2, 0)))
  return () => {
    for (;;) {
      const [bin, place] = [Math.floor(random() * 160) + 120, BODY_RADIUS * (2 * random() - 1)]
      if (Math.abs(place) > halves[bin]) continue
      const time = binOfTime(MCT_TIMING, (place + sigma * gaussian(random)) / MM_PER_PS)
      return [Math.floor(random() * MCT.views), bin, Math.floor(random() * planes), Math.min(Math.max(time, 0), 12)]
    }
  }
}

/** parallelproj 1.10 on two cores, where it is not there to be timed. */
const STATED_SECONDS = 4.1
const EVENTS = 1_000_000

/** It gets the events sorted by line, which suits its cache, and only projects them. */
function timeParallelproj(events: number[][], volume: Float32Array, { size, voxel }) {
  const library = process.env.PARALLELPROJ_LIBRARY
  if (!library) return undefined
  using folder = temporaryFolder()
  const [starts, ends] = [new Float32Array(3 * EVENTS), new Float32Array(3 * EVENTS)]
  const lineAt = lineFinder(MCT)
  for (const [event, [view, bin, plane]] of events.entries()) {
    const { middle, along } = lineAt(view, bin, plane)
    for (const [to, axis] of [1, 0, 2].entries()) {
      starts[3 * event + to] = middle[axis] - MCT.radius * along[axis]
      ends[3 * event + to] = middle[axis] + MCT.radius * along[axis]
    }
  }
  const times = Int16Array.from(events, ([, , , time]) => time - 6)
  for (const [name, values] of Object.entries({ starts, ends, times, volume }))
    writeFileSync(join(folder.path, name), values)
  const order = JSON.stringify({
    shape: size,
    voxel,
    width: MM_PER_PS * MCT_TIMING.width,
    sigma: timeSigma(MCT_TIMING),
  })
  measureCommand(['python3', resolve('tests/bench/parallelproj.py'), resolve(library), order], folder.path)
  const file = (name: string) => readFileSync(join(folder.path, name))
  return { seconds: Number(file('seconds')), values: new Float32Array(new Uint8Array(file('values')).buffer) }
}

/** Sinoptic's pass also sorts the events, looks up their corrections and takes the ratio. */
export const listMode = (): Promise<Target[]> =>
  onCpu(async (device) => {
    const grid = scannerGrid(MCT, [200, 200], [4, 4])
    const drawn = range(EVENTS).map(eventDrawer())
    const binOf = ([view, bin, plane]: number[]) => (view * MCT.bins + bin) * planeCount(MCT) + plane
    const timeOf = (event: number[]) => timeOfBin(MCT_TIMING, event[3])
    const [bins, times] = [Int32Array.from(drawn, binOf), Float32Array.from(drawn, timeOf)]
    const reader = () => (first, rows, into) => {
      into.bins.set(bins.subarray(first, first + rows), into.count)
      into.times.set(times.subarray(first, first + rows), into.count)
      into.count += rows
    }
    const [factors, background] = [1, 0.1].map((value) => new Float32Array(binCount(MCT)).fill(value))
    const planes = planeCount(MCT)
    const backgroundAt = (line, plane) => background[line * planes + plane]
    const model = {
      device,
      grid,
      scanner: MCT,
      timing: MCT_TIMING,
      sign: 1,
      resolution: 0,
      factors,
      backgroundAt,
    } as const
    const [subset] = await eventSubsets(model, { rows: EVENTS, binned: true, reader }, 1)
    const image = uploadVolume(device, grid, blobOn(grid, [30, -20, 10], 50))
    const seconds = await bestSeconds(async () =>
      backProjectedRatio(device, subset, image, device.sums())[Symbol.dispose](),
    )

    drawn.sort((a, b) => binOf(a) - binOf(b))
    const peer = timeParallelproj(drawn, await image.read(), grid)
    const sorted = {
      bins: Int32Array.from(drawn, binOf),
      places: Float32Array.from(drawn, (event) => MM_PER_PS * timeOf(event)),
    }
    const plan = { ...eventGeometry(MCT, grid, fieldRadius(MCT), MCT_TIMING, true), ...sorted }
    const own = await eventProjector(device, plan).forward(image).read()
    const apart = peer && rootMeanSquare(own.map((value, at) => value - peer.values[at])) / rootMeanSquare(own)
    return [
      {
        work: 'List-mode pass, a million mCT events through 200² x 109',
        ...timesAsFast(seconds, { name: 'parallelproj', timed: peer?.seconds, stated: STATED_SECONDS }),
        goals: [2],
        accuracy: apart ? `the two projections differ by ${percent(apart)} RMS` : '',
      },
    ]
  })

const MCT_HEADER = `!INTERFILE:=
!originating system:=1104
name of data file:=scan.l
image data byte order:=LITTLEENDIAN
data format:=CoincidenceList
%axial compression:=11
%maximum ring difference:=49
%number of views:=168
%number of projections:=400
%number of TOF time bins:=13
`

/** 100 million prompts and 10 million delayeds in an mCT's words, with the scanner's gaps left filled. */
export async function manyEvents(small: boolean) {
  using folder = temporaryFolder()
  const [draw, random, sinogram] = [eventDrawer(), seededRandom(2), binCount(MCT)]
  // A raw plane counts as much as the ring pairs that it sums. Siemens stores the segments as 0, -1, +1 and so on.
  const stored = [4, 3, 5, 2, 6, 1, 7, 0, 8].map((index) => MCT.segments[index])
  const planes = ringPairs({ ...MCT, segments: stored }).flatMap((pairs, plane) => pairs.map(() => plane))
  const words = new Uint32Array(1_100_001)
  for (let second = 0; second < (small ? 8 : 100); second++) {
    for (let at = 1; at < words.length; at++) {
      const [[view, bin, , time], plane] = [draw(), planes[Math.floor(random() * planes.length)]]
      const index = time > 6 ? 2 * (time - 6) - 1 : 2 * (6 - time)
      const prompt = 2 ** 30 + bin + MCT.bins * (view + MCT.views * plane) + index * sinogram
      const anywhere = Math.floor(random() * 13 * sinogram)
      words[at] = at % 11 === 0 ? anywhere % sinogram : at % 11 === 1 ? 2 ** 30 + anywhere : prompt
    }
    words[0] = 2 ** 31 + 1000 * second
    appendFileSync(join(folder.path, 'scan.l'), words)
  }
  writeFileSync(join(folder.path, 'scan.l.hdr'), MCT_HEADER)
  const options = ['--method', 'osem', '--set', 'iterations=1', '--voxel', '4', '--device', 'cpu', '--format', 'nii']
  const { seconds, megabytes } = measureCommand(
    [...SINOPTIC, 'reconstruct', 'scan.l.hdr', ...options, '--out', 'out'],
    folder.path,
  )
  const image = decodeNifti(readFileSync(join(folder.path, 'out/image.nii')))
  const [middle, rim, air] = [0, 110, 190].map((x) => mean(valuesNear(image, [x, 0, 0], 20)))
  printTable('100 million timed mCT events: one iteration of list-mode OSEM, whole command', [
    ['seconds', 'peak MB (at most 2000)', 'rim over middle', 'air over middle'],
    [seconds.toFixed(1), megabytes.toFixed(0), (rim / middle).toFixed(3), (air / middle).toFixed(3)],
  ])
}
