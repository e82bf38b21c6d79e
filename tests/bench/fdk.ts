import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { joined } from '../../core/formats/volume-out/bytes'
import { encodeNpy } from '../../core/formats/volume-out/npy'
import { posesOf } from '../../core/geometry/geometry'
import { PATIENT_AXES } from '../../core/geometry/grid'
import { mean } from '../../core/numbers'
import { projectEllipsoids } from '../../core/phantoms/ellipsoid'
import { scanner, WATER } from '../support/scans'
import { installed, measureCommand, printTable, SINOPTIC, temporaryFolder } from './measure'

const [EDGE, VIEWS, RUNS] = [256, 360, 2]

/** A centred sphere looks the same in every view. */
function writeSphereScan(folder: string) {
  const geometry = scanner({
    type: 'cone',
    columns: EDGE,
    rows: EDGE,
    pixelSize: [1.5, 1.5],
    sourceToAxis: 1000,
    sourceToDetector: 1500,
  })
  const view = projectEllipsoids(
    [{ centre: [0, 0, 0], radii: [100, 100, 100], value: WATER }],
    geometry,
    posesOf(geometry, [0])[0],
  )
  const values = new Float32Array(VIEWS * view.length)
  for (let index = 0; index < VIEWS; index++) values.set(view, index * view.length)
  const grid = { size: [EDGE, EDGE, VIEWS], voxel: [1, 1, 1], centre: [0, 0, 0] } as const
  writeFileSync(join(folder, 'views.npy'), joined(encodeNpy({ grid, axes: PATIENT_AXES, values })))
  const { type, sourceToAxis, sourceToDetector, pixelSize, centre } = geometry
  const scan = {
    format: 'sinoptic-scan/1',
    modality: 'CT',
    geometry: { type, sourceToAxis, sourceToDetector, pixelSize, centre, angles: { start: 0, step: 360 / VIEWS } },
    channels: [{ data: 'views.npy', kind: 'line-integrals' }],
  }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify(scan))
}

function fastest(command: string[], folder: string) {
  const runs = Array.from({ length: RUNS }, () => {
    rmSync(join(folder, 'result'), { recursive: true, force: true })
    return measureCommand(command, folder)
  })
  return runs.reduce((best, run) => (run.seconds < best.seconds ? run : best))
}

/** The mean along the middle of the sphere, against the truth. */
function errorInPercent(folder: string) {
  const file = readFileSync(join(folder, 'result', 'image.npy'))
  const line = file.length - 4 * EDGE ** 3 + 4 * ((EDGE / 2) * EDGE + EDGE / 2) * EDGE
  return 100 * (mean(Array.from({ length: 160 }, (_, x) => file.readFloatLE(line + 4 * (48 + x)))) / WATER - 1)
}

export async function fdk() {
  using folder = temporaryFolder()
  writeSphereScan(folder.path)
  const flags = '--method fbp --units mu --device cpu --size 256,256,256 --voxel 1 --format npy --out result'.split(' ')
  const ours = fastest([...SINOPTIC, 'reconstruct', 'scan.json', ...flags], folder.path)
  const cells = ({ seconds, megabytes }) => [
    seconds.toFixed(2),
    megabytes.toFixed(0),
    (seconds / ours.seconds).toFixed(1),
  ]
  const rows = [
    ['Command', 'Seconds', 'Peak MB', 'Time over ours', 'Error'],
    ['sinoptic reconstruct', ...cells(ours), `${errorInPercent(folder.path).toFixed(3)}%`],
  ]
  if (installed('plastimatch')) {
    const plastimatch = (line: string) => ['plastimatch', ...line.split(' ').map((word) => word.replaceAll(',', ' '))]
    measureCommand(
      plastimatch('synth --pattern sphere --dim 16,16,16 --spacing 16,16,16 --origin -120,-120,-120 --output s.mha'),
      folder.path,
    )
    measureCommand(plastimatch('drr -t pfm -a 360 -N 1 -r 256,256 -z 384,384 -O views/v -I s.mha'), folder.path)
    rows.push([
      'plastimatch fdk',
      ...cells(fastest(plastimatch('fdk -I views -r 256,256,256 -z 256,256,256 -O out.mha'), folder.path)),
      '',
    ])
  } else console.log('\nplastimatch is not installed, so FDK has no peer.')
  printTable(`FDK, 256³ from 360 views of 256², whole command, best of ${RUNS}`, rows)
}
