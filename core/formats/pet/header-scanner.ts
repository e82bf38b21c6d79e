import {
  binCount,
  planeStep,
  segmentsOfSpan,
  shapeText,
  sliceCount,
  type Scanner,
  type Segment,
} from '../../geometry/pet/scanner'
import type { Header } from './interfile'
import { modelOf, USUAL_DEPTH } from './scanner-models'

/** The most that a header may claim. Each lies well above any scanner's. */
export const MAX_SIZES = {
  rings: 1024,
  crystals: 8192,
  views: 4096,
  bins: 4096,
  timeBins: 1024,
  sinogram: 2 ** 31,
} as const

/** A scanner, and its segments in the order that the file holds them. */
export interface Binning {
  readonly scanner: Scanner
  readonly stored: readonly Segment[]
}

function ringsOf(header: Header) {
  const model = modelOf(header)
  const millimetres = (key: string, fallback?: number, scale = 10): number => {
    const length = scale * (header.positive(key) ?? NaN) || fallback
    if (!length) return header.refuse(`it gives no "${key}", and its scanner is not one that Sinoptic knows`)
    return length >= 0.01 && length <= 5000 ? length : header.refuse(`"${key}" cannot be ${header.text(key)}`)
  }
  const stated = header.positive('gantry crystal radius (cm)')
  const depth = header.number('average depth of interaction (cm)') ?? (model ? (model.depth ?? USUAL_DEPTH) / 10 : 0)
  const inner = stated
    ? millimetres('gantry crystal radius (cm)')
    : millimetres('inner ring diameter (cm)', model?.innerRadius, 5)
  if (10 * depth > inner) header.refuse(`the depth of interaction cannot be ${depth} cm`)
  return {
    name: model?.name ?? header.text('scanner type', 'originating system') ?? 'Unknown',
    rings: header.count('number of rings', MAX_SIZES.rings, model?.rings),
    crystals: header.count('number of detectors per ring', MAX_SIZES.crystals, model?.crystals),
    radius: inner + 10 * Math.max(depth, 0),
    ringSpacing: millimetres('distance between rings (cm)', model?.ringSpacing),
    viewOffset: (header.number('view offset (degrees)') ?? model?.viewOffset ?? 0) % 360,
    binSize: /arc|radial/.test(header.word('applied corrections'))
      ? millimetres(
          'effective central bin size (cm)',
          10 * (header.positive('default bin size (cm)', 'bin size (cm)') ?? 0) || model?.binSize,
        )
      : undefined,
  }
}

function checkSegments(header: Header, scanner: Scanner): void {
  const { rings, segments } = scanner
  for (const [index, segment] of segments.entries()) {
    const { least, most, planes } = segment
    const name = `the segment of ring differences ${least} to ${most}`
    if (
      ![least, most].every((difference) => Number.isInteger(difference) && Math.abs(difference) < rings) ||
      least > most
    )
      header.refuse(`${name} does not fit ${rings} rings`)
    if (!Number.isInteger(planes) || planes < 1 || (planes - 1) * planeStep(segment) >= sliceCount(scanner))
      header.refuse(`${name} cannot have ${planes} planes on ${rings} rings`)
    if (index > 0 && segments[index - 1].most >= least) header.refuse(`${name} overlaps another`)
  }
}

export function binningOf(
  header: Header,
  views: number,
  bins: number,
  storedOn: (rings: number) => Segment[],
): Binning {
  const body = ringsOf(header)
  const stored = storedOn(body.rings)
  const scanner = { ...body, views, bins, segments: [...stored].sort((a, b) => a.least - b.least) }
  checkSegments(header, scanner)
  if (scanner.binSize ? bins * scanner.binSize >= 2 * scanner.radius : bins >= scanner.crystals)
    header.refuse(
      `its ${bins} bins do not fit inside a ring of ${scanner.crystals} crystals and ${2 * scanner.radius} mm`,
    )
  if (binCount(scanner) > MAX_SIZES.sinogram)
    header.refuse(`it claims ${shapeText(scanner)}, which is over the limit of ${MAX_SIZES.sinogram} bins`)
  return { scanner, stored }
}

/** Siemens gives a span and a largest ring difference, and stores the segments as 0, -1, +1, -2 and so on. */
export function siemensSegments(header: Header, rings: number): Segment[] {
  const span = header.count('axial compression', 2 * rings)
  const most = header.number('maximum ring difference') ?? header.refuse('"maximum ring difference" is missing')
  if (span % 2 === 0 || !Number.isInteger(most) || most < 0 || most >= rings)
    header.refuse(`a span of ${span} and ring differences up to ${most} do not fit ${rings} rings`)
  const place = ({ least, most }: Segment) => Math.abs(least + most) + (least > 0 ? 0.5 : 0)
  return segmentsOfSpan(rings, span, most).sort((a, b) => place(a) - place(b))
}
