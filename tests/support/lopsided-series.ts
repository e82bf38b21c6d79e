import { join } from 'node:path'
import { range } from '../../core/base/numbers'
import { add, cross, dot, norm, scale, subtract } from '../../core/geometry/vector'
import { ctSlice, writeDicom } from './dicom-series'

export const CENTRE = [10, -20, 100] as const

/** A ball of its own HU towards each side of the patient, in DICOM's frame. */
export const MARKERS = {
  R: { towards: [-1, 0, 0], hu: 500 },
  L: { towards: [1, 0, 0], hu: 700 },
  A: { towards: [0, -1, 0], hu: 250 },
  P: { towards: [0, 1, 0], hu: 1300 },
  F: { towards: [0, 0, -1], hu: 900 },
  H: { towards: [0, 0, 1], hu: 1100 },
}

export const MARKER_MM = 20

export const markerAt = (letter) => add(CENTRE, scale(MARKERS[letter].towards, MARKER_MM))

/** A ball of water with the markers in it. */
export function lopsided(point) {
  const letter = Object.keys(MARKERS).find((letter) => norm(subtract(point, markerAt(letter))) < 7)
  return letter ? MARKERS[letter].hu : norm(subtract(point, CENTRE)) < 30 ? 0 : -1000
}

/** A prone patient, feet first, in a gantry tilted by 20 degrees. */
export const TILTED = { across: [1, 0, 0], down: [0, -Math.cos(0.349), Math.sin(0.349)] }

/** A series about `CENTRE` whose slices step along z, as a table moves, whatever their tilt. */
export function writeSeries(folder, valueAt, options = {}) {
  const { across = [1, 0, 0], down = [0, 1, 0], size = [41, 41, 33], voxel = [2, 2, 2.5], ...attributes } = options
  const feed = Math.sign(dot(cross(across, down), [0, 0, 1]))
  const pointAt = (...index) =>
    [across, down, [0, 0, feed]].reduce(
      (point, direction, axis) => add(point, scale(direction, (index[axis] - (size[axis] - 1) / 2) * voxel[axis])),
      CENTRE,
    )
  const short = (numbers) => numbers.map((number) => Number(number.toFixed(7)))
  const files = range(size[2]).map((z) => ({
    ...ctSlice(join(folder, `I${z}`), short(pointAt(0, 0, z)), {
      ...{ PatientName: 'Lopsided^Lou', FrameOfReferenceUID: '1.2.3.9', InstanceNumber: z + 1 },
      ...{ Columns: size[0], Rows: size[1], PixelSpacing: [voxel[1], voxel[0]], RescaleSlope: 1, RescaleIntercept: 0 },
      ImageOrientationPatient: short([...across, ...down]),
      ...attributes,
    }),
    pixels: range(size[0] * size[1]).map((at) => valueAt(pointAt(at % size[0], Math.floor(at / size[0]), z))),
  }))
  writeDicom(files)
  return folder
}
