import { Device } from '../../core/device/device'
import { built } from '../../electron/files/paths'
import { openSimd } from '../../native-gpu/simd/backend'
import { timeLeap } from './leap'
import { onCpu, percent, printTable } from './measure'
import { sizeText, timePair, type PairWork } from './pair-work'
import { secondsText, timesAsFast, type Target } from './target'

/** `stated` is LEAP's rate forward and back on two cores, for where it is not there to be timed. */
const WORK = [
  { type: 'cone', edge: 200, slices: 200, views: 180, stated: [0.34e9, 0.23e9], goals: [4, 8] },
  { type: 'fan', edge: 512, slices: 16, views: 720, stated: [0.53e9, 0.82e9], goals: [3, 8] },
  { type: 'fan', edge: 512, slices: 1, views: 720, stated: [0.13e9, 0.11e9], goals: [3, 8] },
] as const

type Timed = Awaited<ReturnType<typeof timePair>>

const both = ({ forward, back }: Timed) => forward + back
const nameOf = (work: PairWork) => `${work.type} pair, ${sizeText(work)}`
const accuracyOf = ({ error, mismatch }: Timed) =>
  `rays within ${percent(error)}, matched to ${mismatch.toExponential(0)}`

export async function projectors(): Promise<Target[]> {
  const rows = [['Work', 'By', 'Forward', 'Back', 'Accuracy']]
  const targets: Target[] = []
  for (const work of WORK) {
    const ours = await onCpu((device) => timePair(device, work, 2))
    const leap = timeLeap(work)
    const updates = work.edge ** 2 * work.slices * work.views
    const cells = (timed: Timed) => [
      ...[timed.forward, timed.back].map((seconds) => (updates / seconds / 1e9).toFixed(2)),
      accuracyOf(timed),
    ]
    rows.push([nameOf(work), 'Sinoptic', ...cells(ours)], ...(leap ? [['', 'LEAP', ...cells(leap)]] : []))
    const stated = updates / work.stated[0] + updates / work.stated[1]
    targets.push({
      work: `Matched ${nameOf(work)}`,
      ...timesAsFast(both(ours), { name: 'LEAP', timed: leap && both(leap), stated }),
      goals: work.goals,
      accuracy: `${accuracyOf(ours)}${leap ? ` (LEAP: ${percent(leap.error)}, ${leap.mismatch.toExponential(0)})` : ''}`,
    })
  }
  printTable('Matched projectors on the CPU, in billions of voxel-view updates a second', rows)
  return targets
}

async function onThreads(threads: number, work: PairWork) {
  const backend = await openSimd(built(), threads)
  return timePair(new Device(backend), work, 1).finally(() => backend.close())
}

export async function scaling(): Promise<Target[]> {
  const targets: Target[] = []
  for (const work of [WORK[0], WORK[2]]) {
    // By turns, so that a busy spell of the machine falls on both.
    const runs: Timed[][] = [[], []]
    for (const threads of [1, 2, 1, 2, 1, 2]) runs[threads - 1].push(await onThreads(threads, work))
    const [one, two] = runs.map((own) => own.reduce((best, run) => (both(run) < both(best) ? run : best)))
    targets.push({
      work: `Two threads: ${nameOf(work)}`,
      ...timesAsFast(both(two), { name: 'one thread', timed: both(one), stated: NaN }),
      goals: [1.8, 1.95],
      accuracy: accuracyOf(two),
    })
  }
  const small = [
    ['views', { type: 'cone', edge: 128, slices: 128, views: 48 }],
    ['slices', { type: 'fan', edge: 256, slices: 16, views: 180 }],
  ] as const
  for (const [what, work] of small) {
    const larger = { ...work, [what]: 10 * work[what] }
    const [few, many] = await onCpu(async (device) => [await timePair(device, work), await timePair(device, larger, 2)])
    targets.push({
      work: `Ten times the ${what}: ${nameOf(larger)}`,
      seconds: both(many),
      against: `${work[what]} ${what} ${secondsText(both(few))}`,
      figure: both(many) / both(few),
      kind: 'cost',
      goals: [12],
      accuracy: accuracyOf(many),
    })
  }
  return targets
}
