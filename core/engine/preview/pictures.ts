import { clamp, range, spread } from '../../base/numbers'
import type { LiveSlice } from '../../data/job'
import { autoWindow } from '../../data/result/auto-window'
import type { Unit } from '../../data/result/result'
import { croppedRows } from '../../data/scan/crop'
import type { Scan } from '../../data/scan/scan'
import type { AnyVolume } from '../../device/voxels'
import { encodePng } from '../../formats/volume-out/png'

// Quick looks at data, as float pictures in rows from the top.

const THUMBNAIL_SIDE = 80

export async function projectionOf({ geometry, channels }: Scan, channel: number, view: number): Promise<LiveSlice> {
  const { columns: width, rows: height, pixelSize } = geometry
  // A detector of a few rows would be a hairline.
  const rowHeight = Math.max(pixelSize[1], (width * pixelSize[0]) / 16 / height)
  return { width, height, pixelSize: [pixelSize[0], rowHeight], values: await channels[channel].lineIntegrals(view) }
}

/** One detector row through the scan, with the first view on top, drawn square. */
export async function sinogramOf(scan: Scan, channel: number, row: number, maxViews: number): Promise<LiveSlice> {
  const { columns: width } = scan.geometry
  const { angles, lineIntegrals } = croppedRows(scan, row, 1).channels[channel]
  const views = spread(angles.length, maxViews)
  const values = new Float32Array(width * views.length)
  for (const [line, view] of views.entries()) values.set(await lineIntegrals(view), line * width)
  return { width, height: views.length, pixelSize: [1, width / views.length], values }
}

/** A slice across z, by default the middle one; or the middle one across y, with the top first. */
export function middleOf(
  { grid: { size, voxel }, values }: AnyVolume,
  across: 'y' | 'z' = 'z',
  z = size[2] >> 1,
): LiveSlice {
  const [nx, ny, nz] = size
  const [height, spacing] = across === 'z' ? [ny, voxel[1]] : [nz, voxel[2]]
  const slice = new Float32Array(nx * height)
  for (const line of range(height)) {
    const start = nx * (across === 'z' ? z * ny + line : (nz - 1 - line) * ny + (ny >> 1))
    slice.set(values.subarray(start, start + nx), line * nx)
  }
  return { width: nx, height, pixelSize: [voxel[0], spacing], values: slice }
}

/** A PNG of every pixel, in base 64. */
export function pictureOf({ width, height, values }: LiveSlice, { low, high } = autoWindow(values)): string {
  const pixels = Uint8Array.from(values, (value) => 255 * clamp((value - low) / (high - low), 0, 1))
  return btoa(Array.from(encodePng({ width, height, pixels }), (byte) => String.fromCharCode(byte)).join(''))
}

/** To draw on. CT has a window that shows both soft tissue and bone. */
export const planningPicture = (slice: LiveSlice, unit?: Unit): string =>
  pictureOf(slice, unit === 'HU' ? { low: -400, high: 600 } : undefined)

/** A small PNG, in base 64. */
export function thumbnailOf({ width, height, pixelSize, values }: LiveSlice): string {
  const sides = [width * pixelSize[0], height * pixelSize[1]]
  const [across, down] = sides.map((side) => Math.max(Math.round((THUMBNAIL_SIDE * side) / Math.max(...sides)), 1))
  const { low, high } = autoWindow(values)
  const pixels = Uint8Array.from({ length: across * down }, (_, at) => {
    const column = Math.floor((((at % across) + 0.5) * width) / across)
    const row = Math.floor(((Math.floor(at / across) + 0.5) * height) / down)
    return 255 * clamp((values[row * width + column] - low) / (high - low), 0, 1)
  })
  return btoa(String.fromCharCode(...encodePng({ width: across, height: down, pixels })))
}
