import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { extremes, mean, range, rootMeanSquare, rounded, standardDeviation } from '../../core/base/numbers'
import { examSimulation, HEAD_EXAM } from '../../core/data/phantoms/anatomy/examples'
import { withViews } from '../../core/data/phantoms/simulate'
import { openSeries } from '../../electron/dicom/open-series'
import { writeResult } from '../../electron/engine/write-result'
import { writeSimulatedScan } from '../../electron/engine/write-simulated-scan'
import { runTask } from '../../scripts/figures/run-task'
import { valuesAbout } from '../support/image-quality'
import { NO_OUTSIDE_DATA, outsideData } from '../support/outside-data'
import { huError, slicesOf, softDiscs } from '../support/painted-truth'
import { timePlastimatch } from './fdk'
import { installed, measureCommand, onCpu, SINOPTIC, temporaryFolder } from './measure'
import { repeatedScans } from './repeated-scan'
import { writeClinicalHelix } from './size'
import { secondsText, type Target } from './target'

const [HARDENING, LOW_DOSE] = ['Reduce beam hardening', 'Low dose']

/** `region` is its voxels across, and their size. `SMALL` only shows that the benchmark runs. */
export const FULL = { side: 512, views: 1000, images: 100, helix: [736, 64, 2304], slices: 48, region: [64, 0.055] }
export const SMALL = { side: 128, views: 250, images: 4, helix: [184, 16, 576], slices: 12, region: [16, 0.8] }
type Scale = typeof FULL

type InYardsticks = (seconds: number) => Pick<Target, 'seconds' | 'against' | 'figure' | 'kind'>

function yardsticks(folder: string, small: boolean): InYardsticks {
  const timed = !small && installed('plastimatch') ? timePlastimatch(folder).seconds : undefined
  const yardstick = timed ?? 15
  const against = `plastimatch ${secondsText(yardstick)}${timed ? '' : ' (stated, not timed)'}`
  return (seconds) => ({ seconds, against, figure: seconds / yardstick, kind: 'cost' })
}

/** The whole command, for a task or a method. It leaves its result in `result`. */
export function run(folder: string, input: string, name: string, ...flags: string[]) {
  rmSync(join(folder, 'result'), { recursive: true, force: true })
  const choice = [/^[A-Z]/.test(name) ? '--protocol' : '--method', name]
  return measureCommand(
    [...SINOPTIC, 'reconstruct', input, ...choice, ...flags, '--device', 'cpu', '--out', 'result'],
    folder,
  )
}

const resultIn = async (folder: string) => slicesOf(await openSeries(join(folder, 'result', 'image')))

const memoryRow = (work: string, { seconds, megabytes }, against: string, limit: number, most: number): Target => ({
  ...{ work, seconds, against, figure: megabytes / limit, goals: [most], kind: 'cost' },
  accuracy: `${megabytes.toFixed(0)} MB`,
})

/** The head example's skull base, on a detector that spans a body: 900 columns for 512² voxels. */
export function headStudy({ side, views }: Scale) {
  const [slice, example] = [HEAD_EXAM.slice(1), withViews(examSimulation({ ...HEAD_EXAM, field: 480 }), views)]
  const columns = Math.round((900 * side) / 512)
  const pitch = (example.geometry.pixelSize[0] * example.geometry.columns) / columns
  const geometry = { ...example.geometry, columns, pixelSize: [pitch, pitch], centre: [columns / 2 - 0.25, 0] } as const
  const discs = softDiscs(slice)
  /** What varies within a disc is the noise, and a little of the tissue's own texture. */
  function quality(pictures) {
    const middle = pictures[pictures.length >> 1]
    const grain = rootMeanSquare(discs.map(({ place }) => standardDeviation(valuesAbout(middle, place, 3))))
    return `error ${huError([middle], discs).toFixed(1)} HU, grain ${grain.toFixed(1)} HU`
  }
  return { scanOf: repeatedScans({ ...example, geometry }, slice), quality, voxel: HEAD_EXAM.field / side }
}
type Head = ReturnType<typeof headStudy>

async function* rawSlice(folder: string, { side, views }: Scale, head: Head, timed: InYardsticks) {
  await writeSimulatedScan(head.scanOf(1), join(folder, 'slice'))
  const goals = { Standard: [], [HARDENING]: [0.25, 0.1], 'osc-tv-poly': [0.7, 0.3], [LOW_DOSE]: [0.5, 0.2] }
  for (const name in goals) {
    const { seconds } = run(folder, 'slice', name, '--size', `${side},${side},1`, '--voxel', `${head.voxel}`)
    const accuracy = head.quality(await resultIn(folder))
    yield { work: `One ${side}² slice of ${views} views, ${name}`, ...timed(seconds), goals: goals[name], accuracy }
  }
}

/** It repeats four of Standard's images, so it has the hardening by bone that a scanner may leave. */
export async function headSeries(side: number, head: Head) {
  const grid = { size: [side, side, 4], voxel: [head.voxel, head.voxel, 5] } as const
  const standard = await onCpu((device) => runTask('Standard', { scan: head.scanOf(4) }, device, grid))
  const [map] = standard.maps
  const four = slicesOf(map)
  async function write(folder: string, count: number, change?: (slice: Float32Array, z: number) => unknown) {
    const values = new Float32Array(count * side ** 2)
    for (const z of range(count)) {
      values.set(four[z % 4].values, z * side ** 2)
      change?.(values.subarray(z * side ** 2, (z + 1) * side ** 2), z)
    }
    const long = { ...map, values, grid: { ...map.grid, size: [side, side, count] as const } }
    await writeResult({ ...standard, maps: [long] }, folder, 'dicom')
  }
  return { four, write }
}

async function* scannerImages(folder: string, { side, images }: Scale, head: Head, timed: InYardsticks) {
  const { four, write } = await headSeries(side, head)
  for (const count of [images, 10 * images]) await write(join(folder, `${count}`), count)
  for (const [task, goals] of Object.entries({ [HARDENING]: [1, 0.3], [LOW_DOSE]: [2, 0.7] })) {
    const { seconds } = run(folder, `${images}/image`, task)
    const accuracy = `${head.quality(await resultIn(folder))} (before: ${head.quality(four)})`
    yield { work: `${images} scanner images, ${task}`, ...timed(seconds), goals, accuracy }
    const tenfold = run(folder, `${10 * images}/image`, task)
    const work = `${10 * images} scanner images, ${task}`
    yield {
      ...{ work, seconds: tenfold.seconds, against: `${images} images`, figure: tenfold.seconds / seconds },
      ...{ goals: [12], kind: 'cost', accuracy: head.quality(await resultIn(folder)) },
    }
    const megabytes = (4 * 10 * images * side ** 2) / 1e6
    yield memoryRow(`${work}: peak memory`, tenfold, `${megabytes.toFixed(0)} MB as float32`, megabytes, 2.5)
  }
}

async function* helix(folder: string, { side, helix: [columns, rows, views], slices }: Scale, timed: InYardsticks) {
  writeClinicalHelix(folder, 736 / columns)
  const voxel = [0.8, 0.8, 1].map((mm) => (mm * 512) / side)
  const done = run(folder, 'scan', 'osc-tv-poly', '--size', `${side},${side},${slices}`, '--voxel', voxel.join())
  const levels = (await resultIn(folder)).flatMap((picture) =>
    [0, 70, 140].map((x) => mean(valuesAbout(picture, [x, 0], 10))),
  )
  const work = `A helix of ${columns} x ${rows} x ${views} views to ${side}² x ${slices}, osc-tv-poly`
  const accuracy = `water reads ${extremes(levels).map(Math.round).join(' to ')} HU`
  yield { work, ...timed(done.seconds), goals: [15, 6], accuracy }
  yield memoryRow('That helix: peak memory', done, '2000 MB', 2000, 1)
}

function* smallRegion(folder: string, { region: [region, voxel] }: Scale) {
  const scan = outsideData('measured/fuse-cone-beam')
  if (!existsSync(scan)) return console.log(`\nThe small region is skipped: ${NO_OUTSIDE_DATA}.`)
  const [standard, ...tasks] = ['Standard', HARDENING, LOW_DOSE].map((name) => {
    const { seconds } = run(
      folder,
      scan,
      name,
      '--size',
      `${region},${region},4`,
      '--voxel',
      `${voxel}`,
      '--format',
      'npy',
    )
    const file = readFileSync(join(folder, 'result', 'image.npy'))
    const values = range(4 * region ** 2).map((at) => file.readFloatLE(file.length - 4 * (at + 1)))
    const steps = values.flatMap((value, at) => (at % region ? value - values[at - 1] : []))
    return { name, seconds, level: mean(values), grain: rootMeanSquare(steps) }
  })
  for (const { name, seconds, level, grain } of tasks) {
    yield {
      ...{ work: `${region} x ${region} x 4 voxels of the measured fuse, ${name}`, seconds, goals: [10], kind: 'cost' },
      ...{ against: `Standard ${secondsText(standard.seconds)}`, figure: seconds / standard.seconds },
      accuracy: `mean ${rounded(level / standard.level, 3)} and grain ${rounded(grain / standard.grain, 2)} of Standard's`,
    }
  }
}

/** What a technician waits for: whole commands, from the files to the written result. */
export async function clinical(small: boolean): Promise<Target[]> {
  using folder = temporaryFolder()
  const scale = small ? SMALL : FULL
  const [head, timed] = [headStudy(scale), yardsticks(folder.path, small)]
  const parts = [
    rawSlice(folder.path, scale, head, timed),
    scannerImages(folder.path, scale, head, timed),
    helix(folder.path, scale, timed),
    smallRegion(folder.path, scale),
  ]
  const targets = []
  for (const part of parts) {
    for await (const target of part) {
      console.error(`${target.work}: ${secondsText(target.seconds)}, ${target.accuracy}`)
      targets.push(target)
    }
  }
  return targets
}
