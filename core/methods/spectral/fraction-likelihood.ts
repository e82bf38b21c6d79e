import { range } from '../../base/numbers'
import { materialsIn, type Basis } from '../../costs/basis'
import { countedSubsets, type CountedSubset } from '../../costs/counted-data'
import { poissonDeviance } from '../../costs/poisson-deviance'
import type { Images } from '../../costs/smooth'
import { SpectralModel, type SpectralTables } from '../../costs/spectral-model'
import { orderedSubsets, possibleSubsets } from '../../costs/subsets'
import type { Problem } from '../../data/problem'
import { DeviceSums, together, type DeviceArray } from '../../device/array'
import type { Traced } from '../../device/bind'
import type { Device, Projector } from '../../device/device'
import { exp, max, select, total, type Value } from '../../device/formula/value'
import type { Beam } from '../../physics/beam'
import { detectedSpectrum } from '../../physics/detected-spectrum'

/** Channels that share their views, and so their projections, in one subset. */
export interface Stack {
  readonly projector: Projector
  readonly channels: readonly (CountedSubset & { readonly model: SpectralModel })[]
}

/** The upper triangle of a symmetric matrix, row by row. */
export const trianglePairs = (size: number): [number, number][] =>
  range(size).flatMap((a) => range(size - a).map((b): [number, number] => [a, a + b]))

/** Each subset as its stacks. `basis` leaves out air, which is not projected. */
export async function stackedSubsets(
  problem: Problem,
  beams: readonly Beam[],
  basis: Basis,
  wanted: number,
): Promise<Stack[][]> {
  const { device, scan } = problem
  const count = possibleSubsets(problem, wanted)
  const groups = new Map<string, Stack['channels'][]>()
  for (const [index, channel] of scan.channels.entries()) {
    const spectrum = detectedSpectrum(beams[index], scan.geometry, { materials: materialsIn(basis) })
    const model = new SpectralModel(
      device,
      spectrum,
      basis.map(({ mu }) => mu),
    )
    const subsets = await countedSubsets(problem, channel, orderedSubsets(problem, channel.angles, count))
    const earlier = groups.get(channel.angles.join())
    groups.set(
      channel.angles.join(),
      subsets.map((subset, q) => [...(earlier?.[q] ?? []), { ...subset, model }]),
    )
  }
  return range(count).map((q) =>
    [...groups.values()].map((group) => ({ projector: group[q][0].projector, channels: group[q] })),
  )
}

type Ray = Traced<{ counts: DeviceArray; blank: DeviceArray; tables: SpectralTables }>
type RayTerms = (model: SpectralModel, ray: Ray, paths: readonly Value[]) => Value[]

/** The least curvature of a parabola that stays above exp(-p) for p >= 0. The closed form cancels for small p. */
export function boundingCurvature(integral: Value): Value {
  const p = max(integral, 0)
  const series = p.times(p.times(p.times(p.over(72).minus(1 / 15)).plus(1 / 4)).minus(2 / 3)).plus(1)
  const closed = p.plus(1).times(exp(p.negated())).negated().plus(1).times(2).over(max(p.squared(), 0.01))
  return select(p.below(0.2), series, closed)
}

const costAndSlopes: RayTerms = (model, ray, paths) => {
  const { expected, meanMu } = model.expectation(ray.tables, paths, ray.blank)
  return [poissonDeviance(ray.counts, expected), ...meanMu.map((mu) => mu.times(ray.counts.minus(expected)))]
}

/** `bound` is the paper's, under which the cost cannot rise. `fisher` is the true curvature at a good fit, up to ten times less. */
export const CURVATURES = {
  fisher(model, ray, paths) {
    const { expected, meanMu } = model.expectation(ray.tables, paths, ray.blank)
    return trianglePairs(paths.length).map(([a, b]) => expected.times(meanMu[a]).times(meanMu[b]))
  },
  bound(model, ray, paths) {
    const pairs = trianglePairs(paths.length)
    const sums = model.sums(ray.tables, paths, pairs.length, ({ weight, mu, integral }) =>
      pairs.map(([a, b]) => weight.times(boundingCurvature(integral)).times(mu[a]).times(mu[b])),
    )
    return sums.map((value) => value.times(ray.blank))
  },
} satisfies Record<string, RayTerms>

/** The terms of each ray, summed over the stack's channels. */
function raySums(device: Device, { projector, channels }: Stack, images: Images, terms: RayTerms) {
  using paths = together(images.map((image) => projector.forward(image)))
  const rays = channels.map(({ counts, blank, model }) => ({ counts, blank, tables: model.tables }))
  const summed = device.mapMany(
    (x) => {
      const each = x.rays.map((ray, c) => terms(channels[c].model, ray, x.paths))
      return each[0].map((_, term) => total(each.map((values) => values[term])))
    },
    { rays, paths },
  )
  return together(summed)
}

/** The gradient of some stacks' Poisson cost, for each material. The cost itself is added to `costs`. */
export function fractionSlope(device: Device, stacks: readonly Stack[], images: Images, costs: DeviceSums) {
  const gradients = together(images.map(({ shape }) => device.zeros(shape)))
  for (const stack of stacks) {
    using rays = raySums(device, stack, images, costAndSlopes)
    gradients.forEach((gradient, l) => stack.projector.back(rays[l + 1], gradient))
    device.addUp(costs, (x) => [x.cost], { cost: rays[0] })
  }
  return gradients
}

/** A curvature matrix for each voxel on its own, in the order of `trianglePairs`, times `scale`. */
export function fractionCurvature(
  device: Device,
  stacks: readonly Stack[],
  images: Images,
  kind: keyof typeof CURVATURES,
  scale = 1,
) {
  const curvature = together(trianglePairs(images.length).map(() => device.zeros(images[0].shape)))
  using ones = device.filled(images[0].shape, scale)
  for (const stack of stacks) {
    using rays = raySums(device, stack, images, CURVATURES[kind])
    using lengths = stack.projector.forward(ones)
    device.updateMany(rays, (x) => x.rays.map((ray) => ray.times(x.lengths)), { rays, lengths })
    rays.forEach((ray, entry) => stack.projector.back(ray, curvature[entry]))
  }
  return curvature
}
