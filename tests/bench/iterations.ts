import { evenAngles } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import type { Backend } from '../../core/device/backend'
import { Device } from '../../core/device/device'
import { reconstruct } from '../../core/engine/reconstruct'
import { ellipsoidScan, meanNear, WATER } from '../support/scans'
import { onCpu, percent, printTable } from './measure'
import { geometryOf, gridOf, sizeText, type PairWork } from './pair-work'
import { secondsText, type Target } from './target'

const WORK: PairWork[] = [
  { type: 'cone', edge: 128, slices: 64, views: 240 },
  { type: 'fan', edge: 256, slices: 1, views: 360 },
]

const METHODS = 'sirt cgls pwls osc-tv shifted-poisson mpg transmission-descent pnpg gpsr'.split(' ')

/** Iterations that are timed. The first of a job is not, since it compiles the method's formulas. */
const TIMED = 3

function scanOf(work: PairWork): Scan {
  const radii = [0.45 * work.edge, 0.4 * work.edge, 0.45 * Math.max(work.slices, 16)] as const
  const bone = { centre: [0.25 * work.edge, 0, 0], radii: [8, 8, 8], value: WATER } as const
  const scan = ellipsoidScan(
    [{ centre: [0, 0, 0], radii, value: WATER }, bone],
    geometryOf(work),
    evenAngles(work.views),
    1e5,
  )
  return { ...scan, channels: scan.channels.map((channel) => ({ ...channel, electronicNoise: 3 })) }
}

/** A method at its default settings, stopped after a few iterations. */
async function timeIterations(backend: Backend, scan: Scan, work: PairWork, method: string) {
  let projecting = 0
  const timed =
    (project: Backend['forward']): Backend['forward'] =>
    (...call) => {
      projecting -= performance.now()
      project(...call)
      projecting += performance.now()
    }
  const device = new Device({ ...backend, forward: timed(backend.forward), back: timed(backend.back) })
  const { size, voxel } = gridOf(work)
  const job = reconstruct(scan, { method, size, voxel, units: 'mu' }, device)
  const ends: { at: number; projecting: number }[] = []
  let step = await job.next()
  for (; !step.done; step = await job.next(ends.length > TIMED))
    if (ends.length <= TIMED && step.value.cost.length > ends.length) ends.push({ at: performance.now(), projecting })
  const [first, last] = [ends[0], ends.at(-1)!]
  return {
    method,
    seconds: (last.at - first.at) / (ends.length - 1) / 1000,
    outside: 1 - (last.projecting - first.projecting) / (last.at - first.at),
    error: Math.abs(meanNear(step.value.maps[0] as never, [0, 0, 0], 12) / WATER - 1),
  }
}

export async function iterations(): Promise<Target[]> {
  const targets: Target[] = []
  for (const work of WORK) {
    const scan = scanOf(work)
    const runs: Awaited<ReturnType<typeof timeIterations>>[] = []
    await onCpu(async ({ backend }) => {
      for (const method of METHODS) runs.push(await timeIterations(backend, scan, work, method))
    })
    printTable(`An iteration on a ${work.type} scan, ${sizeText(work)}`, [
      ['Method', 'Time', 'Outside the projectors', 'Error in water'],
      ...runs.map((run) => [run.method, secondsText(run.seconds), percent(run.outside), percent(run.error)]),
    ])
    runs.sort((a, b) => b.outside - a.outside)
    const [worst, middle] = [runs[0], runs[runs.length >> 1]]
    targets.push({
      work: `Outside the projectors: ${work.type}, ${sizeText(work)}`,
      seconds: worst.seconds,
      against: `${worst.method}, the worst of ${runs.length}; median ${percent(middle.outside)}`,
      figure: worst.outside,
      kind: 'share',
      goals: [0.25, 0.1],
      accuracy: `water reads within ${percent(Math.max(...runs.map((run) => run.error)))}`,
    })
  }
  return targets
}
