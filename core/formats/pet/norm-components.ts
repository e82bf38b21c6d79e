import { range } from '../../base/numbers'
import { planesOnto } from '../../data/pet/sinogram'
import {
  binCount,
  crystalsOf,
  planeCount,
  resolvesCrystals,
  ringPairs,
  shapeText,
  type Scanner,
} from '../../geometry/pet/scanner'
import { asFloats } from '../arrays/samples'
import { product } from '../arrays/stored-array'
import { siemensSegments } from './header-scanner'
import type { Header } from './interfile'
import { modelOf } from './scanner-models'

export const holdsNormComponents = (header: Header): boolean =>
  header.text('number of normalization components') !== undefined

function component(header: Header, name: string, shape: readonly number[], scanner: Scanner): Float32Array {
  const index =
    1 +
    range(header.count('number of normalization components', 32)).findIndex(
      (at) => header.text(`normalization component[${at + 1}]`)?.toLowerCase() === name,
    )
  const stated = header.numbers(`matrix size[${index}]`) ?? header.refuse(`it has no ${name}`)
  if (stated.join() !== shape.join())
    header.refuse(
      `its ${name} are ${stated.join(' x ')}, but a scan of ${shapeText(scanner)} needs ${shape.join(' x ')}`,
    )
  const length = product(shape)
  return asFloats(header.samples(length, header.offset(index))(0, length))
}

/** For each plane of `scanner`, its place among the planes that the file's axial effects list. */
function listedPlanes(header: Header, scanner: Scanner): { places: number[]; count: number } {
  const segments = siemensSegments(header, scanner.rings)
  const places = scanner.segments.flatMap((segment) => {
    if (segments.some(({ least, most }) => least <= segment.least && segment.most <= most))
      return [...planesOnto(segment, { ...scanner, segments })]
    return header.refuse(`none of its segments holds the scan’s ring differences ${segment.least} to ${segment.most}`)
  })
  return { places, count: planeCount({ segments }) }
}

/**
 * Expands the mMR's normalisation file. A bin's efficiency is the sum over its ring pairs of the two crystals', times
 * the geometric and interference factors, over the axial one. Dead time is left out.
 */
export function expandNormComponents(header: Header, scanner: Scanner): Float32Array {
  const { rings, crystals, views, bins } = scanner
  const model = modelOf(header)
  const block =
    (model?.name === 'Siemens mMR' ? model.gaps?.gapEvery : undefined) ??
    header.refuse('Sinoptic expands the normalisation components of the mMR only. Give a normalisation sinogram')
  if (!resolvesCrystals(scanner))
    header.refuse('its components fit only a scan that is neither mashed nor arc-corrected')
  const { places, count } = listedPlanes(header, scanner)
  const geometric = component(header, 'geometric effects', [bins, 2 * rings - 1], scanner)
  const interference = component(header, 'crystal interference', [block, bins], scanner)
  const stored = component(header, 'crystal efficiencies', [crystals, rings], scanner)
  const axial = component(header, 'axial effects', [count], scanner)
  // The file counts positions from the first crystal, and sinograms from the gap before it.
  const byPosition = range(crystals).map((position) =>
    Float32Array.from(range(rings), (ring) => (position % block === 0 ? 0 : stored[ring * crystals + position - 1])),
  )
  const pairs = ringPairs(scanner)
  const flat = Int32Array.from(pairs.flatMap((list, plane) => list.flatMap((pair) => [plane, ...pair])))
  const efficiency = new Float32Array(binCount(scanner))
  for (const bin of range(bins)) {
    const factors = Float32Array.from(
      pairs,
      ([[low, high] = [0, 0]], plane) => geometric[(low + high) * bins + bin] / axial[places[plane]],
    )
    for (const view of range(views)) {
      const [first, second] = crystalsOf(scanner, view, bin).map((position) => byPosition[position])
      const line = efficiency.subarray((view * bins + bin) * pairs.length)
      const crosstalk = interference[bin * block + (view % block)]
      for (let at = 0; at < flat.length; at += 3) line[flat[at]] += first[flat[at + 1]] * second[flat[at + 2]]
      for (let plane = 0; plane < factors.length; plane++) line[plane] *= crosstalk * factors[plane]
    }
  }
  return efficiency
}
