import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { range } from '../../core/base/numbers'
import { npyHeader } from '../../core/formats/volume-out/npy'
import { worstError } from '../support/arrays'
import { WATER } from '../support/scans'
import { measureCommand, printTable, SINOPTIC, temporaryFolder } from './measure'

const [COLUMNS, ROWS, VIEWS] = [512, 2048, 1080]
const [EDGE, SLICES, WIDTH] = [16, 4, 256]

/** Off the axis, and denser in each slice, so that a view or a row out of place shows. */
const ROD = { x: 24, y: -8, radius: 80 }
const densityOf = (slice: number) => 1 + slice / 10

/** A parallel beam, in which the number of rows changes the size of the data but not the right answer. */
function writeScan(folder: string, rows: number) {
  const [pitch, step] = [WIDTH / COLUMNS, 360 / VIEWS]
  const file = openSync(join(folder, 'views.npy'), 'w')
  for (const bytes of npyHeader([VIEWS, rows, COLUMNS])) writeSync(file, bytes)
  const view = new Float32Array(rows * COLUMNS)
  for (const angle of range(VIEWS).map((index) => (index * step * Math.PI) / 180)) {
    const middle = (COLUMNS - 1) / 2 + (ROD.x * Math.cos(angle) + ROD.y * Math.sin(angle)) / pitch
    const chords = range(COLUMNS).map(
      (at) => 2 * Math.sqrt(Math.max(ROD.radius ** 2 - ((at - middle) * pitch) ** 2, 0)),
    )
    const lines = range(SLICES).map((slice) => Float32Array.from(chords, (mm) => mm * WATER * densityOf(slice)))
    for (const row of range(rows)) view.set(lines[SLICES - 1 - Math.floor((row * SLICES) / rows)], row * COLUMNS)
    writeSync(file, view)
  }
  closeSync(file)
  const centre = [(COLUMNS - 1) / 2, (rows - 1) / 2]
  const scan = {
    format: 'sinoptic-scan/1',
    modality: 'CT',
    geometry: { type: 'parallel', pixelSize: [pitch, WIDTH / rows], centre, angles: { start: 0, step } },
    channels: [{ data: 'views.npy', kind: 'line-integrals' }],
  }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify(scan))
}

function reconstructed(folder: string, method: string, iterations: number) {
  const voxel = [EDGE, EDGE, SLICES].map((count) => WIDTH / count)
  const grid = `--size ${EDGE},${EDGE},${SLICES} --voxel ${voxel} --units mu --format npy --device cpu`
  const flags = `--method ${method} --set iterations=${iterations} ${grid} --out ${method}`
  const figures = measureCommand([...SINOPTIC, 'reconstruct', 'scan.json', ...flags.split(' ')], folder)
  const bytes = readFileSync(join(folder, method, 'image.npy')).subarray(-4 * EDGE * EDGE * SLICES)
  return { ...figures, values: new Float32Array(new Uint8Array(bytes).buffer) }
}

/** The worst slice's error at the rod's centre, as a share of its true value. */
function rodError(values: Float32Array) {
  const [x, y] = [ROD.x, ROD.y].map((mm) => Math.floor((mm / WIDTH + 0.5) * EDGE))
  return Math.max(...range(SLICES).map((z) => Math.abs(values[(z * EDGE + y) * EDGE + x] / WATER / densityOf(z) - 1)))
}

/** `osc-tv` holds the scan twice, in subsets that take turns. `cgls` has arrays that are each larger than the heap. */
export async function pastHeap() {
  using large = temporaryFolder()
  using small = temporaryFolder()
  writeScan(large.path, ROWS)
  writeScan(small.path, 2 * SLICES)
  const rows = Object.entries({ 'osc-tv': 1, cgls: 2 }).map(([method, iterations]) => {
    const [paged, held] = [large, small].map(({ path }) => reconstructed(path, method, iterations))
    const errors = [worstError(paged.values, held.values), rodError(paged.values)]
    const figures = [iterations, paged.seconds, paged.megabytes].map((figure) => figure.toFixed(0))
    return [method, ...figures, ...errors.map((error) => error.toExponential(1))]
  })
  printTable(`A rod, ${COLUMNS} x ${ROWS} x ${VIEWS} views (${((4 * COLUMNS * ROWS * VIEWS) / 1e9).toFixed(1)} GB)`, [
    ['method', 'iterations', 'seconds', 'peak MB', `difference from ${2 * SLICES} rows, in memory`, 'error in the rod'],
    ...rows,
  ])
}
