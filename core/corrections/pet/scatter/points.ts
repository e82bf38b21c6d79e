import { seededRandom } from '../../../base/random'
import { firstVoxel } from '../../../geometry/grid'
import { perAxis, type Vec3 } from '../../../geometry/vector'
import type { Body } from './body'

/** In 1/mm. Less than this is air. */
const LEAST_ATTENUATION = 0.001

/** A point closer to the detectors would be too large for its distance. */
const MAX_RADIUS = 0.9

export interface ScatterPoint {
  readonly position: Vec3
  /** Attenuation times the volume that the point stands for. */
  readonly weight: number
}

/** One point for each block of voxels, with all of the block's attenuation, in a voxel drawn by its share of that. */
export function scatterPoints({ grid, attenuation }: Body, radius: number, blocksWanted: number): ScatterPoint[] {
  const { size, voxel } = grid
  const [first, volume] = [firstVoxel(grid), voxel[0] * voxel[1] * voxel[2]]
  const matter: { index: Vec3; weight: number }[] = []
  for (let at = 0; at < attenuation.length; at++) {
    if (!(attenuation[at] > LEAST_ATTENUATION)) continue
    const index: Vec3 = [at % size[0], Math.floor(at / size[0]) % size[1], Math.floor(at / (size[0] * size[1]))]
    if (Math.hypot(first[0] + index[0] * voxel[0], first[1] + index[1] * voxel[1]) < MAX_RADIUS * radius)
      matter.push({ index, weight: attenuation[at] * volume })
  }
  const side = Math.cbrt((matter.length * volume) / blocksWanted)
  const random = seededRandom(1)
  const blocks = new Map<number, { index: Vec3; weight: number }>()
  for (const { index, weight } of matter) {
    const key = index.reduce((key, at, axis) => key * size[axis] + Math.floor(at * Math.min(voxel[axis] / side, 1)), 0)
    const block = blocks.get(key) ?? { index, weight: 0 }
    block.weight += weight
    if (random() * block.weight < weight) block.index = index
    blocks.set(key, block)
  }
  return [...blocks.values()].map(({ index, weight }) => ({
    position: perAxis((axis) => first[axis] + (index[axis] + random() - 0.5) * voxel[axis]),
    weight,
  }))
}
