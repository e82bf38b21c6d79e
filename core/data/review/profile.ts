import { clamp, mean } from '../../base/numbers'
import type { Placement } from '../../geometry/grid'
import { subtract, unit } from '../../geometry/vector'
import { frameAlong, type Frame } from './frame'
import { lengthOf, type Measurement } from './measurement'
import { pitchAlong } from './planes'

const MAX_SAMPLES = 4096

/** Samples from end to end of a line, two to a voxel. */
export function profileFrame(line: Measurement, placement: Placement): Frame {
  const [from, to] = line.points
  const voxels = lengthOf(line) / pitchAlong(placement, unit(subtract(to, from)))
  return frameAlong(from, to, clamp(Math.ceil(2 * voxels || 0) + 1, 2, MAX_SAMPLES))
}

/** The centre, the way between and the edge, in radii of the object. The surface itself is blurred. */
const BANDS = [
  [0, 0.2],
  [0.6, 0.75],
  [0.84, 0.92],
]

const FEWEST_SAMPLES = 25

/** Cupping rises gradually. A rise of more percent than this that comes in one step is a wall, an insert or a hole. */
const LARGEST_STEP = 5

/**
 * How much less a uniform object reads at its centre than at its edge, in percent of the edge's attenuation, from a
 * profile across it. `air` is what no attenuation reads. The object ends where it falls to half its level.
 */
export function cuppingOf(profile: readonly number[], air: number): number | undefined {
  const levels = profile.map((value) => value - air)
  const overall = mean(levels.filter(Number.isFinite))
  const half = mean(levels.filter((level) => level >= overall - 1e-9 * Math.abs(overall))) / 2
  const [first, last] = [levels.findIndex((level) => level > half), levels.findLastIndex((level) => level > half)]
  if (!(half > 0) || last - first < FEWEST_SAMPLES) return undefined
  const [middle, radius] = [(first + last) / 2, (last - first + 1) / 2]
  const [centre, between, edge] = BANDS.map(([inner, outer]) =>
    mean(levels.filter((_, at) => Math.abs(at - middle) >= inner * radius && Math.abs(at - middle) <= outer * radius)),
  )
  const percent = (100 * (edge - centre)) / edge
  const risen = (between - centre) / (edge - centre)
  return Math.abs(percent) < LARGEST_STEP || (risen > 0.15 && risen < 0.85) ? percent : undefined
}
