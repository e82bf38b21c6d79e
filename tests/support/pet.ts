import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { mean } from '../../core/base/numbers'
import { WATER } from '../../core/data/pet/map-values'
import { finished } from '../../core/data/progress'
import { reconstructPet } from '../../core/engine/pet/reconstruct'
import { sinogramFiles } from '../../core/formats/pet/write-scan'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { openPet } from '../../electron/engine/open-pet'
import { openDevice } from './devices'
import { valuesNear } from './scans'
import { scratchFolder } from './scratch'

/** Short and wide, so that its oblique lines are steep. */
export const SMALL = {
  name: 'Small',
  rings: 6,
  crystals: 96,
  radius: 150,
  ringSpacing: 12,
  viewOffset: 10,
  views: 48,
  bins: 41,
  segments: segmentsOfSpan(6, 1, 3),
}

export const [HOT, PLAIN] = [
  [30, -18, 12],
  [-28, 14, -6],
]

const body = (value) => ({ centre: [3, -2, 0], radii: [70, 58, 1e4], value })

/** A body of 1 with a sphere of 4, off centre along every axis. */
export const PHANTOM = {
  name: 'Test',
  scanner: SMALL,
  activity: [body(1), { centre: HOT, radii: [19, 19, 19], value: 3 }],
  attenuation: [body(WATER)],
  randoms: 0.3,
  scatter: 0.2,
  unevenness: 0.2,
  noise: false,
}

export const meanNear = (map, place, radius = 9) => mean(valuesNear(map, place, radius))

export async function reconstructed(scan, recipe = {}, device = undefined) {
  const opened = typeof scan === 'string' ? await openPet(scan) : scan
  const result = await finished(
    reconstructPet(opened, { method: 'osem', ...recipe }, device ?? (await openDevice('cpu'))),
  )
  return { ...result, map: result.maps[0], warnings: result.report.warnings.join('\n') }
}

export function folderWith(files) {
  const folder = scratchFolder()
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return folder
}

/** A scan file that names each of these sinograms by its key. */
export const scanFiles = (sinograms, more = {}, scanner = SMALL) => ({
  ...Object.assign({}, ...Object.entries(sinograms).map(([key, values]) => sinogramFiles(key, scanner, values))),
  'scan.json': JSON.stringify({
    modality: 'PET',
    ...Object.fromEntries(Object.keys(sinograms).map((key) => [key, `${key}.hs`])),
    ...more,
  }),
})

export const textOf = (bytes) => new TextDecoder().decode(bytes)
