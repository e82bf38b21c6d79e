import type { Result } from '../../data/result/result'
import { extentAlong, normalOf, PATIENT_PLANES, type PlaneName } from '../../data/review/planes'
import { reslice } from '../../data/review/reslice'
import type { Placement } from '../../geometry/grid'
import { planningPicture } from '../preview/pictures'
import { frameOfSlice, sourceFrom } from './thick-slices'

const SIDE = 400

/** Pictures to plan a reformat on: the patient's planes through the middle of a volume, each a PNG in base 64. */
export interface Locators extends Placement {
  readonly pictures: Readonly<Record<PlaneName, string>>
}

export function locatorsOf({ maps: [map] }: Result): Locators {
  const source = sourceFrom(map)
  function picture(name: PlaneName): string {
    const { across, down } = PATIENT_PLANES[name]
    const sides = [across, down].map((direction) => extentAlong(map, direction))
    const [width, height] = sides.map((side) => Math.ceil((SIDE * side) / Math.max(...sides)))
    const pixelSize = [sides[0] / width, sides[1] / height] as const
    const grid = { size: [width, height, 1], voxel: [...pixelSize, 1], centre: map.grid.centre } as const
    const frame = frameOfSlice({ grid, axes: [across, down, normalOf({ across, down })] }, 0)
    return planningPicture({ width, height, pixelSize, values: reslice(source, frame) }, map.unit)
  }
  const pictures = { axial: picture('axial'), coronal: picture('coronal'), sagittal: picture('sagittal') }
  return { grid: map.grid, axes: map.axes, pictures }
}
