import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { mean, range } from '../../core/base/numbers'
import { projectEllipsoids, rod } from '../../core/data/phantoms/ellipsoid'
import { bytesOf } from '../../core/formats/bytes'
import { npyHeader } from '../../core/formats/volume-out/npy'
import { posesOf } from '../../core/geometry/geometry'
import { discArtefact } from '../support/disc-stack'
import { scanner, WATER } from '../support/scans'
import { installed, measureCommand, onCpu, percent, SINOPTIC, temporaryFolder } from './measure'
import { writeSphereScan } from './sphere-scan'
import { timesAsFast, type Target } from './target'

const EDGE = 256

function fastest(command: string[], folder: string, runs: number) {
  const measured = range(runs).map(() => {
    rmSync(join(folder, 'result'), { recursive: true, force: true })
    return measureCommand(command, folder)
  })
  return measured.reduce((best, run) => (run.seconds < best.seconds ? run : best))
}

/** The mean along the middle of the sphere, against the truth. */
function errorIn(folder: string, slices: number) {
  const file = readFileSync(join(folder, 'result', 'image.npy'))
  const line = file.length - 4 * EDGE ** 2 * slices + 4 * ((slices / 2) * EDGE + EDGE / 2) * EDGE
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

let timed: { seconds?: number } | undefined

/** plastimatch's FDK of 256³ from 360 views. It is timed once in a run, and is otherwise as stated. */
function yardstick() {
  using folder = temporaryFolder()
  timed ??= installed('plastimatch') ? timePlastimatch(folder.path) : {}
  return { name: 'plastimatch', timed: timed.seconds, stated: 18 }
}

function timeFbp(folder: string, size: number[], voxel: number[]) {
  const flags = `--method fbp --units mu --device cpu --size ${size} --voxel ${voxel} --format npy --out result`
  return fastest([...SINOPTIC, 'reconstruct', 'scan.json', ...flags.split(' ')], folder, 2)
}

const fdkOf = (work: string, views: number, thickness: number) => async (): Promise<Target[]> => {
  using folder = temporaryFolder()
  writeSphereScan(folder.path, { type: 'cone', edge: EDGE, slices: EDGE, views })
  const { seconds, megabytes } = timeFbp(folder.path, [EDGE, EDGE, EDGE / thickness], [1, 1, thickness])
  const accuracy = `a sphere reads within ${percent(errorIn(folder.path, EDGE / thickness))}; ${megabytes.toFixed(0)} MB`
  return [{ work, ...timesAsFast(seconds, yardstick()), goals: [7, 10], accuracy }]
}

export const FDK = {
  'fdk-quarters': fdkOf('Whole FDK, 256³ from 360 views', 360, 1),
  'fdk-no-quarters': fdkOf('The same from 361 views, none a quarter turn apart', 361, 1),
  'fdk-thick': fdkOf('The same from 361 views, to 64 slices of 4 rows', 361, 4),
}

/** Counts behind a cylinder of water, which looks the same in every view. */
function writeHelix(folder: string) {
  const { views, ...shape } = { columns: 736, rows: 64, views: 2304 }
  const geometry = scanner({
    ...{ type: 'cone', detector: 'arc', sourceToAxis: 595, sourceToDetector: 1086, ...shape },
    ...{ pixelSize: [1.286, 1.095], startZ: -24, feedPerView: 24 / 1152 },
  })
  const paths = projectEllipsoids([rod(0, 0, 170, WATER)], geometry, posesOf(geometry, [0])[0])
  const counts = bytesOf(paths.map((path) => 1e6 * Math.exp(-path)))
  for (const bytes of [...npyHeader([views, shape.rows, shape.columns]), ...range(views).map(() => counts)])
    appendFileSync(join(folder, 'views.npy'), bytes)
  const scan = {
    format: 'sinoptic-scan/1',
    modality: 'CT',
    geometry: { ...geometry, columns: undefined, rows: undefined, angles: { start: 0, step: 360 / 1152 } },
    channels: [{ data: 'views.npy', kind: 'counts', flat: 1e6 }],
  }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify(scan))
}

export async function helical(): Promise<Target[]> {
  using folder = temporaryFolder()
  writeHelix(folder.path)
  const { seconds, megabytes } = timeFbp(folder.path, [512, 512, 48], [0.8, 0.8, 1])
  const artefact = await onCpu((device) => discArtefact(device, 128, 180))
  const { against, figure } = timesAsFast(seconds, yardstick())
  const accuracy = `${artefact.toFixed(0)} HU RMS between discs at a pitch of 1; ${megabytes.toFixed(0)} MB`
  const work = 'Helical FBP, 736 x 64 x 2,304 views to 512² x 48'
  return [{ work, seconds, against, figure: 1 / figure, kind: 'cost', goals: [0.6, 0.3], accuracy }]
}
