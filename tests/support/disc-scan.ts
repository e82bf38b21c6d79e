import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

const [VIEWS, ROWS, COLUMNS] = [90, 8, 64]

export const WATER_MU = 0.02

/** 1000 HU, to the patient's left and front, and only where z is above 0. */
export const INSERT = { x: 12, y: -8, radius: 7 }

const chord = (offset: number, radius: number) => 2 * Math.sqrt(Math.max(0, radius ** 2 - offset ** 2))

/** A parallel scan of a water cylinder with an insert, from closed-form chords. Its field is 64 mm wide. */
export function writeDiscScan(folder: string) {
  const values = Float32Array.from({ length: VIEWS * ROWS * COLUMNS }, (_, index) => {
    const angle = (Math.floor(index / (ROWS * COLUMNS)) * Math.PI) / VIEWS
    const across = (index % COLUMNS) - (COLUMNS - 1) / 2
    const insert = chord(across - INSERT.x * Math.cos(angle) - INSERT.y * Math.sin(angle), INSERT.radius)
    return WATER_MU * (chord(across, 27) + (Math.floor(index / COLUMNS) % ROWS < ROWS / 2 ? insert : 0))
  })
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${VIEWS}, ${ROWS}, ${COLUMNS}), }`
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1')
  writeFileSync(join(folder, 'views.npy'), Buffer.concat([start, Buffer.from(values.buffer)]))
  const scan = {
    format: 'sinoptic-scan/1',
    modality: 'CT',
    geometry: { type: 'parallel', pixelSize: [1, 1], centre: [31.5, 3.5], angles: { start: 0, step: 180 / VIEWS } },
    channels: [{ data: 'views.npy', kind: 'line-integrals' }],
  }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify(scan))
  return join(folder, 'scan.json')
}
