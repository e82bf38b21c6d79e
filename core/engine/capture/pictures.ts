import { InputError } from '../../base/errors'
import { extremes, range } from '../../base/numbers'
import { packedColours } from '../../data/review/capture'
import { colour, type Colouring } from '../../data/review/colours'
import type { Frame } from '../../data/review/frame'
import { extentAlong, movedTo, normalOf, stopsAlong, type Plane } from '../../data/review/planes'
import { project, type Slab } from '../../data/review/reslice'
import { centredFrame, MIP_VIEWS, mipView } from '../../data/review/rotating-mip'
import { ownVoxels, type Source, type Work } from '../../data/review/source'
import { PATIENT_AXES, type Placement } from '../../geometry/grid'

export interface SourceCoat extends Colouring {
  readonly source: Source
}

export type Pictures = Placement & { readonly values: Float32Array }

const [MIN_PIXELS, MAX_PIXELS] = [256, 1024]

/** Half a gigabyte, as they are kept. */
const MAX_VALUES = 2 ** 27

function* painted(coats: readonly SourceCoat[], views: readonly { frame: Frame; slab?: Slab }[]): Work<Float32Array> {
  const area = views[0].frame.width * views[0].frame.height
  const packed = new Float32Array(area * views.length)
  for (const [index, { frame, slab }] of views.entries()) {
    // Where a MIP meets nothing, it is as blank as where there is no uptake.
    const pixels = new Uint8ClampedArray(4 * area).fill(coats.length === 1 && coats[0].ramp === 'inverted' ? 255 : 0)
    for (const coat of coats) colour(pixels, yield* project(coat.source, frame, slab), coat)
    packedColours(pixels, packed.subarray(index * area, (index + 1) * area))
  }
  return packed
}

/** The field of the grey image at the slices of the last overlay, which for PET over CT are the PET's. */
export function* slicePictures(
  coats: readonly SourceCoat[],
  plane: Plane,
  thick?: Omit<Slab, 'normal'>,
): Work<Pictures> {
  const [base, top] = [coats[0], coats[coats.length - 1]].map(({ source }) => ownVoxels(source))
  const normal = normalOf(plane)
  const stops = stopsAlong(top, normal)
  // Slabs overlap by half.
  const stride = Math.max(Math.floor((thick?.thickness ?? 0) / 2 / stops.step), 1)
  const count = Math.ceil(stops.count / stride)
  const first = stops.first + stops.step * Math.floor((stops.count - 1 - (count - 1) * stride) / 2)
  const step = stride * stops.step
  const extent = [plane.across, plane.down].map((direction) => extentAlong(base, direction))
  const longest = Math.max(...extent)
  const pitch = Math.max(
    Math.min(extremes(base.grid.voxel)[0], longest / MIN_PIXELS),
    longest / MAX_PIXELS,
    Math.sqrt((extent[0] * extent[1] * count) / MAX_VALUES),
  )
  const frame = centredFrame(base, plane, extent, pitch)
  const views = range(count).map((index) => ({
    frame: { ...frame, origin: movedTo(frame.origin, normal, first + index * step) },
    slab: thick && { ...thick, normal },
  }))
  const centre = movedTo(base.grid.centre, normal, first + ((count - 1) * step) / 2)
  return {
    grid: { size: [frame.width, frame.height, count], voxel: [pitch, pitch, step], centre },
    axes: [plane.across, plane.down, normal],
    values: yield* painted(coats, views),
  }
}

/** For pictures that lie at no one place in the patient. */
const unplaced = (width: number, height: number, values: Float32Array): Pictures => ({
  grid: { size: [width, height, values.length / width / height], voxel: [1, 1, 1], centre: [0, 0, 0] },
  axes: PATIENT_AXES,
  values,
})

export function* mipPictures(coat: SourceCoat): Work<Pictures> {
  const views = range(MIP_VIEWS).map((index) => mipView(ownVoxels(coat.source), index))
  return unplaced(views[0].frame.width, views[0].frame.height, yield* painted([coat], views))
}

export async function keyPicture(base64: string): Promise<Pictures> {
  const { decode } = await import('fast-png')
  const { width, height, data, channels, depth } = decode(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)))
  if (channels !== 4 || depth !== 8) throw new InputError('The picture of the screen is not in 8-bit RGBA.')
  return unplaced(width, height, packedColours(data))
}
