import { InputError } from '../base/errors'
import { range, rounded } from '../base/numbers'
import { marksOf } from '../data/result/marks'
import type { Result, ResultMap } from '../data/result/result'
import { completed, type Stack } from '../data/review/source'
import { uptakeIn, type Sphere } from '../data/review/uptake'
import { bodyOf, leanShare } from '../formats/dicom-in/suv/lean-mass'

export function stackOf({ grid, axes, values }: ResultMap): Stack {
  const area = grid.size[0] * grid.size[1]
  return { grid, axes, slices: range(grid.size[2]).map((z) => values.subarray(z * area, (z + 1) * area)) }
}

/** The figures of a sphere in a result's first map. With `lean`, the map is body-weight SUV and they are lean-mass SUV. */
export function measureSphere(result: Result, sphere: Sphere, options: { threshold?: number; lean?: boolean }) {
  const { threshold, lean } = options
  const [map] = result.maps
  const weight = lean ? leanShare(bodyOf(result.origin?.attributes)) : 1
  if (!weight) {
    throw new InputError(
      'Lean-mass SUV needs the weight, the height and the sex. Supply what is missing as --set weight=KG --set height=CM --set sex=M|F',
    )
  }
  const found = completed(uptakeIn({ offset: 0, terms: [{ voxels: stackOf(map), weight }] }, sphere, threshold))
  if (!found) {
    const middle = map.grid.centre.map((mm) => rounded(mm)).join(',')
    throw new InputError(
      `The sphere holds no voxel${threshold ? ' above the threshold' : ''}. Its centre is in patient millimetres, and the middle of the image is at ${middle}.`,
    )
  }
  const { mean, max, peak, millilitres, total, clipped } = found
  const warnings = [
    ...result.report.warnings,
    ...marksOf(result.origin).map(({ sentence }) => sentence),
    ...(clipped ? ['The region reaches the edge of the image, so the figures cover only the part inside.'] : []),
  ]
  return {
    mean,
    max,
    peak,
    millilitres,
    total,
    unit: lean ? 'SUL' : map.unit,
    threshold,
    warnings: [...new Set(warnings)],
  }
}
