import { execFileSync, spawnSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { range } from '../../core/base/numbers'
import { positionOf } from '../../core/geometry/grid'
import { writeResult } from '../../electron/engine/write-result'
import { scratchFolder } from './scratch'

export const OBLIQUE = [
  [2 / 3, 2 / 3, 1 / 3],
  [-2 / 3, 1 / 3, 2 / 3],
  [1 / 3, -2 / 3, 2 / 3],
]

/** A map on an oblique, unequal grid, whose values follow from patient position: x + 10 y + 100 z by default. */
export function placedMap(changes = {}, valueAt = ([x, y, z]) => x + 10 * y + 100 * z) {
  const grid = { size: [5, 4, 3], voxel: [0.7, 1.3, 2.5], centre: [11, -7, 3] }
  const map = { name: 'image', quantity: { kind: 'attenuation' }, unit: 'HU', grid, axes: OBLIQUE, ...changes }
  const [nx, ny, nz] = map.grid.size
  const indexOf = (i) => [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)]
  return { values: Float32Array.from(range(nx * ny * nz), (i) => valueAt(positionOf(map, indexOf(i)))), ...map }
}

export function resultOf(maps = [placedMap()], { report = {}, ...rest } = {}) {
  const plain = { method: 'fbp', device: 'cpu', input: 'scan.json', settings: {}, cost: [], seconds: 1, warnings: [] }
  return { maps, report: { ...plain, ...report }, derivation: 'Made for a test.', ...rest }
}

export async function written(result, format, options = {}) {
  const folder = join(scratchFolder(), 'result')
  const warnings = await writeResult(result, folder, format, options)
  const files = (name = 'image') => readdirSync(join(folder, name)).map((file) => join(folder, name, file))
  return { folder, warnings, files, report: JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8')) }
}

/** Runs Debian's Python on some files, which the script finds in `paths`. It leaves its answer in `answer`. */
export function python(script: string, paths: string[]) {
  const whole = `import sys, json, numpy as np\npaths = sys.argv[1:]\n${script}\nprint(json.dumps(answer, default=lambda a: a.tolist()))`
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', whole, ...paths], { encoding: 'utf8' }))
}

/** Each file's header by keyword, with `values` rescaled and `points` their patient positions, as pydicom reads them. */
export const readDicom = (paths: string[]) =>
  python(
    `import pydicom
def plain(value):
    if isinstance(value, pydicom.Dataset): return {e.keyword: plain(e.value) for e in value if e.keyword != 'PixelData'}
    if isinstance(value, (list, pydicom.multival.MultiValue)): return [plain(v) for v in value]
    return value if value is None or isinstance(value, (int, float)) else str(value)
def read(s):
    steps = np.reshape(s.ImageOrientationPatient, (2, 3))[::-1] * np.array(s.PixelSpacing, float)[:, None]
    points = np.array(s.ImagePositionPatient, float) + np.indices((s.Rows, s.Columns)).reshape(2, -1).T @ steps
    return plain(s) | {'values': s.pixel_array.ravel() * float(s.RescaleSlope) + float(s.RescaleIntercept), 'points': points}
answer = [read(pydicom.dcmread(path)) for path in paths]`,
    paths,
  )

export function validatorErrors(path: string) {
  const { stderr, error } = spawnSync('dciodvfy', [path], { encoding: 'utf8' })
  if (error) throw error
  if (!/^(CT|PET|SC)Image$/m.test(stderr)) throw new Error(`dciodvfy did not recognise the file: ${stderr}`)
  return stderr.split('\n').filter((line) => /^Error|- Error/.test(line))
}
