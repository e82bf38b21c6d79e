import { clamp, range } from '../../base/numbers'
import type { SlabMode, ThickSlices } from '../../data/result/result'
import type { Frame } from '../../data/review/frame'
import { movedTo, stopsAlong, type Stops } from '../../data/review/planes'
import { reslice } from '../../data/review/reslice'
import { sourceOf, type Source } from '../../data/review/source'
import type { AnyVolume } from '../../device/voxels'
import { positionOf, type Placement } from '../../geometry/grid'
import { dot, scale } from '../../geometry/vector'

export function sourceFrom({ grid, axes, values }: AnyVolume): Source {
  const area = grid.size[0] * grid.size[1]
  return sourceOf({ grid, axes, slices: range(grid.size[2]).map((z) => values.subarray(z * area, (z + 1) * area)) })
}

export function frameOfSlice(placement: Placement, slice: number): Frame {
  const { grid, axes } = placement
  const [column, row] = [0, 1].map((axis) => scale(axes[axis], grid.voxel[axis]))
  return { origin: positionOf(placement, [0, 0, slice]), column, row, width: grid.size[0], height: grid.size[1] }
}

/**
 * The layers of voxels in a slab, each with its share. A mean weighs them by how much of each is inside, which for a
 * slab of one voxel is linear interpolation. An extreme takes those whose middles are inside, so that no peak is blurred.
 */
function layersOf({ first, step, count }: Stops, depth: number, { thickness, mode }: ThickSlices) {
  const middle = clamp((depth - first) / step, -thickness / step / 2, count - 1 + thickness / step / 2)
  const half = Math.max(thickness / step, 1) / 2
  const inside = (layer: number) => Math.min(layer + 0.5, middle + half) - Math.max(layer - 0.5, middle - half)
  const least = mode === 'mean' ? 1e-4 : 0.5 - 1e-4
  return range(count).flatMap((layer) => (inside(layer) > least ? { layer, share: inside(layer) } : []))
}

/** NaN marks what lies outside the volume, and is passed over. */
function fold(into: Float32Array, shares: Float32Array, layer: Float32Array, share: number, mode: SlabMode): void {
  const sign = mode === 'mip' ? 1 : mode === 'minip' ? -1 : 0
  for (let at = 0; at < layer.length; at++) {
    const value = layer[at]
    if (Number.isNaN(value)) continue
    if (shares[at] === 0 || sign * (value - into[at]) > 0) into[at] = value
    else if (sign === 0) into[at] += ((value - into[at]) * share) / (shares[at] + share)
    shares[at] += share
  }
}

/** A volume's values through each slice of another placement. It yields after each. */
export function* thickSlices(
  volume: AnyVolume,
  onto: Placement,
  slab: ThickSlices,
  outside: number,
): Generator<void, Float32Array> {
  const [width, height, count] = onto.grid.size
  const normal = onto.axes[2]
  const [source, stops] = [sourceFrom(volume), stopsAlong(volume, normal)]
  const frames = range(count).map((slice) => frameOfSlice(onto, slice))
  const parts = frames.map(({ origin }) => layersOf(stops, dot(origin, normal), slab))
  const values = new Float32Array(width * height * count).fill(outside)
  const [shares, spare] = [new Float32Array(width * height), new Float32Array(width * height)]
  // Slices that overlap share layers.
  const kept = new Map<number, Float32Array>()
  for (const [slice, frame] of frames.entries()) {
    const into = values.subarray(slice * shares.length, (slice + 1) * shares.length)
    const neededFrom = parts[slice + 1]?.[0]?.layer ?? Infinity
    shares.fill(0)
    for (const { layer, share } of parts[slice]) {
      const origin = movedTo(frame.origin, normal, stops.first + layer * stops.step)
      const cut = kept.get(layer) ?? reslice(source, { ...frame, origin }, layer < neededFrom ? spare : undefined)
      fold(into, shares, cut, share, slab.mode)
      if (layer < neededFrom) kept.delete(layer)
      else kept.set(layer, cut)
    }
    yield
  }
  return values
}
