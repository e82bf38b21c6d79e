import { extremes, range } from '../../base/numbers'
import type { PetScan } from '../../data/pet/scan'
import { firstPlanes, planeCount } from '../../geometry/pet/scanner'

/** The sinograms of the least oblique segment, each indexed view, bin. It reads the data once. */
export function directSinograms({ scanner, prompts, attenuation }: PetScan) {
  const { views, bins, segments } = scanner
  const source = prompts ?? (attenuation?.kind === 'transmission' ? attenuation.transmission : undefined)
  const counts = source && !source.unreadable ? source.read(scanner) : undefined
  const slopes = segments.map(({ least, most }) => Math.abs(least + most))
  const direct = slopes.indexOf(extremes(slopes)[0])
  const [first, stride] = [firstPlanes(scanner)[direct], planeCount(scanner)]
  const plane = (index: number) =>
    Float32Array.from(range(views * bins), (line) => counts?.[line * stride + first + index] || 0)
  return { views, bins, planes: segments[direct].planes, plane }
}
