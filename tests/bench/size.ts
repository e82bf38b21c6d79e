import { closeSync, openSync, readFileSync, statSync, writeFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { extremes, mean, range } from '../../core/base/numbers'
import { npyHeader } from '../../core/formats/volume-out/npy'
import { readFloats } from '../../electron/engine/folder-store'
import { measureCommand, printTable, SINOPTIC, temporaryFolder } from './measure'

/** Where the values of an NPY file begin. */
const NPY_START = 128

/** An object that is round about the axis looks the same in every view, so a large scan costs one projection. */
export function writeRoundScan(folder: string, shapes, { views, ...geometry }, beam) {
  const phantom = { format: 'sinoptic-phantom/1', shapes, geometry: { ...geometry, views: 8 }, channels: [{ beam }] }
  writeFileSync(join(folder, 'phantom.json'), JSON.stringify(phantom))
  measureCommand([...SINOPTIC, 'simulate', 'phantom.json', '--no-noise', '--out', 'scan'], folder)
  const path = join(folder, 'scan', JSON.parse(readFileSync(join(folder, 'scan/scan.json'), 'utf8')).channels[0].data)
  const view = readFileSync(path).subarray(NPY_START, NPY_START + 4 * geometry.rows * geometry.columns)
  const file = openSync(path, 'w')
  for (const bytes of [...npyHeader([views, geometry.rows, geometry.columns]), ...range(views).map(() => view)])
    writeSync(file, bytes)
  closeSync(file)
}

/** Reconstructs, and gives a table's row with the range of a patch's mean through the middle `share` of the slices. */
function measure(folder: string, flags: string[], [nx, ny, nz]: number[], share: number) {
  using out = temporaryFolder()
  const command = ['reconstruct', 'scan', ...flags, '--size', `${nx},${ny},${nz}`, '--format', 'npy', '--out', out.path]
  const { seconds, megabytes } = measureCommand([...SINOPTIC, ...command, '--device', 'cpu'], folder)
  const path = join(out.path, 'image.npy')
  const [file, line] = [openSync(path, 'r'), new Float32Array(16)]
  const levels = range(Math.round(share * nz)).map((k) => {
    const z = k + Math.round(((1 - share) * nz) / 2)
    readFloats(file, NPY_START / 4 + (z * ny + (ny >> 1)) * nx + (nx >> 1) - 8, line)
    return mean(line)
  })
  closeSync(file)
  const step = Math.max(...levels.slice(1).map((level, k) => Math.abs(level - levels[k])))
  const figures = [statSync(path).size / 1e6, seconds, megabytes].map((figure) => figure.toFixed(0))
  return [flags.join(' '), ...figures, extremes(levels).map(Math.round).join(' to '), step.toFixed(1)]
}

const HEADINGS = ['job', 'result MB', 'seconds', 'peak MB', 'water on the axis, HU', 'largest step, HU']

export async function largeVolume() {
  using folder = temporaryFolder()
  const geometry = {
    type: 'cone',
    columns: 768,
    rows: 768,
    pixelSize: [0.5, 0.5],
    sourceToAxis: 1000,
    sourceToDetector: 1500,
    views: 32,
    angles: { start: 0, step: 360 / 32 },
  }
  writeRoundScan(folder.path, [{ material: 'water', radii: [100, 100, 100] }], geometry, { spectrum: [[70, 1]] })
  const row = measure(folder.path, ['--method', 'fbp', '--memory', '1024'], [1040, 1040, 1040], 0.6)
  printTable('A ball of water, 768 x 768 x 32 views to 1040³', [HEADINGS, row])
}

/** Two turns about a water cylinder, into `scan`. `coarser` divides the columns, the rows and the views. */
export function writeClinicalHelix(folder: string, coarser = 1) {
  const geometry = {
    type: 'cone',
    detector: 'arc',
    columns: 736 / coarser,
    rows: 64 / coarser,
    pixelSize: [1.286 * coarser, 1.095 * coarser],
    sourceToAxis: 595,
    sourceToDetector: 1086,
    views: 2304 / coarser,
    angles: { start: 0, step: (360 * coarser) / 1152 },
    startZ: -24,
    feedPerView: (24 * coarser) / 1152,
  }
  const beam = { kVp: 120, filters: [{ material: 'Al', mm: 6 }] }
  writeRoundScan(folder, [{ material: 'water', radii: [170, 170, 1e5] }], geometry, beam)
}

export async function clinicalScan() {
  using folder = temporaryFolder()
  writeClinicalHelix(folder.path)
  const flags = ['--method', 'osc-tv-poly']
  const rows = [
    measure(folder.path, [...flags, '--voxel', '0.8,0.8,1'], [512, 512, 48], 1),
    measure(
      folder.path,
      [...flags, '--set', 'iterations=1', '--voxel', '6.4,6.4,6', '--memory', '256'],
      [64, 64, 8],
      1,
    ),
  ]
  printTable('A helix of a water cylinder, 736 x 64 x 2,304 views to 512 x 512 x 48 and to 64 x 64 x 8', [
    HEADINGS,
    ...rows,
  ])
}
