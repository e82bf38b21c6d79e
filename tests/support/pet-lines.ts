import { range } from '../../core/base/numbers'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { innerProduct, randomValues } from './arrays'
import { SMALL } from './pet'

const GE_SPAN = [
  { least: -4, most: -4, planes: 2 },
  { least: -3, most: -2, planes: 7 },
  { least: -1, most: 1, planes: 11 },
  { least: 2, most: 3, planes: 7 },
  { least: 4, most: 4, planes: 2 },
]

export const SCANNERS = {
  'span 1': [SMALL, [23, 19], [7, 9]],
  'span 3, mashed, arc-corrected': [
    { ...SMALL, views: 12, bins: 30, binSize: 6, segments: segmentsOfSpan(6, 3, 4) },
    [40, 44],
    [4, 4],
  ],
  'span 2, voxels wider than bins': [{ ...SMALL, viewOffset: -170, segments: GE_SPAN }, [7, 8], [25, 25]],
  'one ring': [{ ...SMALL, rings: 1, segments: segmentsOfSpan(1, 1, 0) }, [21, 21], [8, 8]],
  'many rings': [
    { ...SMALL, rings: 19, ringSpacing: 6, bins: 15, segments: segmentsOfSpan(19, 7, 17) },
    [13, 13],
    [6, 6],
  ],
}

/** Both directions on random arrays, each added to an array that holds ones. */
export async function applied(device, operator) {
  const [image, bins] = [randomValues(operator.volumeShape, 1, -0.3), randomValues(operator.projectionShape, 2, -0.3)]
  const [forward, back] = [
    operator.forward(device.zeros(operator.volumeShape).write(image), device.filled(operator.projectionShape, 1)),
    operator.back(device.zeros(operator.projectionShape).write(bins), device.filled(operator.volumeShape, 1)),
  ]
  const [projected, gathered] = [await forward.read(), await back.read()].map((values) =>
    values.map((value) => value - 1),
  )
  return { projected, gathered, mismatch: Math.abs(innerProduct(projected, bins) / innerProduct(gathered, image) - 1) }
}

export const blobOn = ({ size, voxel }, centre, sigma) =>
  Float32Array.from(range(size[0] * size[1] * size[2]), (at) => {
    const index = [at % size[0], Math.floor(at / size[0]) % size[1], Math.floor(at / (size[0] * size[1]))]
    const offset = index.map((step, axis) => (step - (size[axis] - 1) / 2) * voxel[axis] - centre[axis])
    return Math.exp(-innerProduct(offset, offset) / (2 * sigma ** 2))
  })
