import { mean, sum } from '../base/numbers'

/** The thickest piece of one dense material in a slice, less its outline. */
export interface DenseBody {
  level(slice: Float32Array): number
  /** Its outer part against its core, as a share of its value. */
  cupping(slice: Float32Array): number
  /** The variance of its values without their noise, as a share of their square. */
  unevenness(slice: Float32Array): number
}

/** Voxels at the outline, whose values are mixed. */
const OUTLINE = 2
/** Voxels from the outline to the core that a measure of cupping needs. */
const MIN_DEPTH = 7
/** Voxels at least this far apart do not share their noise. */
const APART = 3
/** Shares of the material's typical value between which a voxel is of it. */
const ALIKE = [0.7, 1.5]

/** Each voxel's distance from the nearest that is not inside, in voxels, by two sweeps. */
function depthsOf(inside: Uint8Array, width: number): Float32Array {
  const depths = Float32Array.from(inside, (isIn, at) => {
    const atBorder = at < width || at >= inside.length - width || at % width === 0 || at % width === width - 1
    return isIn && !atBorder ? Infinity : 0
  })
  for (const way of [1, -1]) {
    for (let at = way > 0 ? 0 : depths.length - 1; at >= 0 && at < depths.length; at += way) {
      if (depths[at] === 0) continue
      const behind = at - way * width
      const straight = Math.min(depths[at - way], depths[behind]) + 1
      depths[at] = Math.min(depths[at], straight, Math.min(depths[behind - 1], depths[behind + 1]) + Math.SQRT2)
    }
  }
  return depths
}

/** Nothing where no body above the value `dense` is thick enough. */
export function denseBodyIn(values: Float32Array, width: number, dense: number): DenseBody | undefined {
  const denser = values.filter((value) => value > dense).sort()
  // The typical value is the one that carries the most attenuation, so that a small vial outweighs much thin bone.
  let rest = sum(denser.map((value) => value - dense)) / 2
  const typical = denser.find((value) => (rest -= value - dense) <= 0)
  if (!typical) return undefined
  const [low, high] = [Math.max(ALIKE[0] * typical, dense), ALIKE[1] * typical]
  const depths = depthsOf(
    Uint8Array.from(values, (value) => Number(value > low && value < high)),
    width,
  )
  const core = depths.reduce((best, depth, at) => (depth > depths[best] ? at : best), 0)
  if (depths[core] < MIN_DEPTH) return undefined

  const outline = Math.max(OUTLINE, 0.06 * depths[core])
  const body = new Set([core])
  for (const at of body)
    for (const next of [at - 1, at + 1, at - width, at + width]) if (depths[next] > outline) body.add(next)
  const voxels = [...body].sort((a, b) => depths[a] - depths[b])
  const [outer, inner] = [voxels.slice(0, Math.ceil(voxels.length / 3)), voxels.slice(-Math.ceil(voxels.length / 3))]
  const apart = Math.max(APART, Math.round(depths[core] / 5))
  const pairs = voxels.flatMap((at) =>
    [at + apart, at + apart * width].filter((to) => body.has(to)).map((to) => [at, to]),
  )
  const meanIn = (slice: Float32Array, part: number[]) => mean(part.map((at) => slice[at]))
  return {
    level: (slice) => meanIn(slice, voxels),
    cupping: (slice) => (meanIn(slice, outer) - meanIn(slice, inner)) / meanIn(slice, voxels),
    unevenness(slice) {
      const level = meanIn(slice, voxels)
      return mean(pairs.map(([from, to]) => (slice[from] / level - 1) * (slice[to] / level - 1)))
    },
  }
}
