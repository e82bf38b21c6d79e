import { rounded } from '../../core/base/numbers'
import { finished } from '../../core/data/progress'
import type { Result } from '../../core/data/result/result'
import type { DeviceArray } from '../../core/device/array'
import { Device } from '../../core/device/device'
import { jobScope } from '../../core/device/job-scope'
import { downloadVolume } from '../../core/device/layout'
import { openBackend } from '../../electron/engine/open-backend'
import { ctProjector, petProjector, phantom, sampleTaps } from '../../native-gpu/webgpu/first-use/samples'
import { worstError } from '../support/arrays'
import { countsOf, mainMethods, openCounted, SUBSETS } from '../support/gpu-work'
import { stallsByIteration, taskJobs } from '../support/task-stalls'
import { bestSeconds, printTable } from './measure'

const TINY = 16
/** From here on a sum takes as many dispatches as in a real scan. */
const COUNTED = 32
const USUAL = 192
const ITERATIONS = 3

async function counts() {
  const { backend, tally } = await openCounted()
  if (!backend) return console.log('\nThere is no WebGPU adapter here, not even a software one.')
  const rows = [['Method', 'Dispatches', 'Submits', 'Uploads', 'Bytes up', 'Read-backs', 'Bytes back', 'Stalls']]
  for (const [name, job] of Object.entries(mainMethods(COUNTED, 2)))
    rows.push([name, ...Object.values(await countsOf(job(new Device(backend)), tally)).map(String)])
  printTable(
    `WebGPU work in an iteration of ${SUBSETS} subsets (for fbp, in the whole job), ${COUNTED} voxels wide`,
    rows,
  )
  const tasks = [['Task', 'Method', 'Most stalls in an iteration', 'Stalls in the whole job']]
  for (const { task, method, start } of taskJobs(12)) {
    const before = tally.stalls
    const stalls = await stallsByIteration(start(new Device(backend)), tally)
    tasks.push([task, method, stalls.length > 0 ? `${Math.max(...stalls)}` : '', `${tally.stalls - before}`])
  }
  printTable('WebGPU stalls of the method that each task proposes, on tiny scans', tasks)
  await backend.close()
}

/** Each makes its data, and gives the work to be timed, which leaves its outcome on the device. */
function kernelsAt(edge: number) {
  const projecting = (make, way: 'forward' | 'back' | 'backFiltered') => (device: Device) => {
    const operator = make(device)
    const source = phantom(device, way === 'forward' ? operator.volumeShape : operator.projectionShape)
    return () => (way === 'backFiltered' ? operator[way](source, 1) : operator[way](source))
  }
  const cone = (device: Device) => ctProjector(device, edge, edge, edge)
  const fan = (device: Device) => ctProjector(device, 3 * edge, 1, 4 * edge)
  const ring = (device: Device) => petProjector(device, edge, edge)
  return {
    [`Cone forward, ${edge}³ from ${edge} views`]: projecting(cone, 'forward'),
    'Cone back': projecting(cone, 'back'),
    'Cone FBP back': projecting(cone, 'backFiltered'),
    [`Fan forward, ${3 * edge}² from ${4 * edge} views`]: projecting(fan, 'forward'),
    'Fan back': projecting(fan, 'back'),
    [`PET forward, ${edge}² x ${Math.max(edge / 2 - 1, 11)} from ${edge} views`]: projecting(ring, 'forward'),
    'PET back': projecting(ring, 'back'),
    [`Filter, ${(edge * edge) / 4} lines of ${4 * edge}`](device: Device) {
      const [views, taps] = [phantom(device, [edge / 4, 4 * edge, edge]), sampleTaps(4 * edge)]
      return () => {
        const filtered = device.copy(views)
        device.filterColumns(filtered, taps)
        return filtered
      }
    },
  }
}

/** The first run compiles, and gives the values. */
async function timeKernel(anyDevice: Device, prepare: (device: Device) => () => DeviceArray) {
  using device = jobScope(anyDevice)
  const work = prepare(device)
  const values = await downloadVolume(work())
  return { values, seconds: await bestSeconds(async () => (work()[Symbol.dispose](), device.backend.finish())) }
}

async function timeJob(device: Device, job: (device: Device) => AsyncGenerator<unknown, Result>) {
  const { values } = (await finished(job(device))).maps[0]
  return { values: values.subarray(0, values.length), seconds: await bestSeconds(() => finished(job(device)), 2) }
}

async function times() {
  const forced = Boolean(process.env.SINOPTIC_BENCH_SOFTWARE)
  const [card, cpu] = [await openBackend(forced ? 'gpu' : 'auto'), await openBackend('cpu')]
  const edge = forced ? TINY : USUAL
  const rows = [['Work', 'CPU, ms', 'GPU, ms', 'CPU / GPU', 'Largest difference']]
  async function compare(name: string, time: (device: Device) => Promise<{ values: Float32Array; seconds: number }>) {
    const [onCpu, onCard] = [await time(new Device(cpu)), await time(new Device(card))]
    const figures = [1000 * onCpu.seconds, 1000 * onCard.seconds, onCpu.seconds / onCard.seconds]
    rows.push([
      name,
      ...figures.map((figure) => `${rounded(figure, 3)}`),
      worstError(onCard.values, onCpu.values).toExponential(0),
    ])
  }
  if (card.kind === 'cpu')
    console.log(`\n${card.warnings?.join(' ') ?? 'There is no hardware adapter here.'} No GPU is timed.`)
  else {
    for (const [name, prepare] of Object.entries(kernelsAt(edge)))
      await compare(name, (device) => timeKernel(device, prepare))
    for (const [name, job] of Object.entries(mainMethods(edge, ITERATIONS)))
      await compare(`Whole ${name}${name === 'fbp' ? '' : `, ${ITERATIONS} iterations`}`, (device) =>
        timeJob(device, job),
      )
    printTable(`${card.name} against ${cpu.name}${forced ? ', at a size that says nothing of speed' : ''}`, rows)
  }
  await Promise.all([card.close(), cpu.close()])
}

export async function gpu() {
  await counts()
  await times()
}
