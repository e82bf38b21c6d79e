import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { mean, range } from '../../core/base/numbers'
import { WATER } from '../support/scans'
import { installed, measureCommand, percent, printTable, SINOPTIC, temporaryFolder } from './measure'
import { writeSphereScan } from './sphere-scan'
import { timesAsFast, type Target } from './target'

const EDGE = 256

const WORK = {
  'Whole FDK, 256³ from 360 views': 360,
  'The same from 361 views, none a quarter turn apart': 361,
}

function fastest(command: string[], folder: string, runs: number) {
  const measured = range(runs).map(() => {
    rmSync(join(folder, 'result'), { recursive: true, force: true })
    return measureCommand(command, folder)
  })
  return measured.reduce((best, run) => (run.seconds < best.seconds ? run : best))
}

/** The mean along the middle of the sphere, against the truth. */
function errorIn(folder: string) {
  const file = readFileSync(join(folder, 'result', 'image.npy'))
  const line = file.length - 4 * EDGE ** 3 + 4 * ((EDGE / 2) * EDGE + EDGE / 2) * EDGE
  return Math.abs(mean(range(160).map((x) => file.readFloatLE(line + 4 * (48 + x)))) / WATER - 1)
}

/** It reads views of its own making, of the same size. */
export function timePlastimatch(folder: string) {
  const plastimatch = (line: string) => ['plastimatch', ...line.split(' ').map((word) => word.replaceAll(',', ' '))]
  measureCommand(
    plastimatch('synth --pattern sphere --dim 16,16,16 --spacing 16,16,16 --origin -120,-120,-120 --output s.mha'),
    folder,
  )
  measureCommand(plastimatch('drr -t pfm -a 360 -N 1 -r 256,256 -z 384,384 -O views/v -I s.mha'), folder)
  return fastest(plastimatch('fdk -I views -r 256,256,256 -z 256,256,256 -O out.mha'), folder, 2)
}

function timeSinoptic(views: number) {
  using folder = temporaryFolder()
  writeSphereScan(folder.path, { type: 'cone', edge: EDGE, slices: EDGE, views })
  const flags = '--method fbp --units mu --device cpu --size 256,256,256 --voxel 1 --format npy --out result'.split(' ')
  const run = fastest([...SINOPTIC, 'reconstruct', 'scan.json', ...flags], folder.path, 2)
  return { ...run, accuracy: `a sphere reads within ${percent(errorIn(folder.path))}` }
}

export async function fdk(): Promise<Target[]> {
  const runs = Object.entries(WORK).map(([work, views]) => ({ work, ...timeSinoptic(views) }))
  using folder = temporaryFolder()
  const peer = installed('plastimatch') ? timePlastimatch(folder.path) : undefined
  const cells = ({ seconds, megabytes }) => [seconds.toFixed(2), megabytes.toFixed(0)]
  printTable('FDK from views of 256², best of 2', [
    ['Command', 'Seconds', 'Peak MB', 'Accuracy'],
    ...runs.map((run) => [run.work, ...cells(run), run.accuracy]),
    ['plastimatch fdk', ...(peer ? cells(peer) : ['not installed', '']), ''],
  ])
  const against = { name: 'plastimatch', timed: peer?.seconds, stated: 18 }
  return runs.map(({ work, seconds, accuracy }) => ({
    work,
    ...timesAsFast(seconds, against),
    goals: [4, 10],
    accuracy,
  }))
}
