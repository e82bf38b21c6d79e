import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { gaussian, seededRandom } from '../../core/base/random'
import { ctSlice, writeDicom } from './dicom-series'

const [SIDE, PIXEL] = [200, 1.25]

/** Millimetres from the first pixel. */
export const WATER = { x: 131, y: 116, radius: 90 }

const NOTHING: (x: number, y: number) => number = () => 0

/** A phantom on a couch. `cupping` is the rise at the outer regions, 71 mm out; `more` adds to the water. */
export function waterSlice({ hu = 0, cupping = 0, noise = 5, wall = 6, wallHu = 120, more = NOTHING } = {}) {
  const random = seededRandom(3)
  const values = Float32Array.from({ length: SIDE * SIDE }, (_, at) => {
    const [x, y] = [(at % SIDE) * PIXEL - WATER.x, Math.floor(at / SIDE) * PIXEL - WATER.y]
    const out = Math.hypot(x, y) - WATER.radius
    const couch = Math.abs(y - WATER.radius - wall - 3) < 4 && Math.abs(x) < 100
    const water = hu + cupping * (Math.hypot(x, y) / 71) ** 2 + more(x, y)
    return (out < 0 ? water : out < wall ? wallHu : couch ? 200 : -1000) + noise * gaussian(random)
  })
  return { width: SIDE, height: SIDE, pixelSize: [PIXEL, PIXEL] as const, values }
}

/** One slice of it, as scanned on a day of March 2025. */
export function writeWaterSeries(parent: string, day: number, phantom = {}, StationName = 'CT1') {
  const folder = join(parent, `${StationName}-${day}`)
  mkdirSync(folder)
  const file = ctSlice(join(folder, 'I1'), [0, 0, 0], {
    ...{ Rows: SIDE, Columns: SIDE, PixelSpacing: [PIXEL, PIXEL], RescaleIntercept: 0, SliceThickness: 5 },
    ...{ StationName, Manufacturer: 'Acme', ConvolutionKernel: 'B30', Exposure: 200, SeriesDescription: 'Daily water' },
    ...{ SeriesInstanceUID: `1.2.9.${day}.${StationName.at(-1)}`, SeriesDate: `202503${day}`, SeriesTime: '071500' },
  })
  writeDicom([{ ...file, pixels: Array.from(waterSlice(phantom).values, (hu) => Math.round(10 * hu)) }])
  return folder
}
