import { coarseCopy, coarseImage } from '../../../corrections/coarse-copy'
import { linearised } from '../../../corrections/linearise'
import { leastMetalHu } from '../../../corrections/metal/threshold'
import { typicalValue } from '../../../corrections/typical-value'
import type { Problem } from '../../../data/problem'
import { finished } from '../../../data/progress'
import { downloadVolume } from '../../../device/layout'

/** Voxels across the first look at an object. */
const ACROSS = 96
/** An object whose commonest material is this many times water is no patient. */
const DENSE = 1.6
/** Millilitres. Less is a filling or a clip, whose few rays are not worth iterations over a whole volume. */
const IMPLANT = 1

/** Why the second pass does not suit a scan, as the start of a sentence. Nothing, if it does. */
export async function denseParts(problem: Omit<Problem, 'grid'>): Promise<string | undefined> {
  const scan = linearised(problem.scan)
  const copy = await coarseCopy({ ...problem, scan }, ACROSS)
  using image = await finished(coarseImage(copy))
  const values = await downloadVolume(image)
  const water = scan.waterMu!
  if (typicalValue(values) > DENSE * water) return 'The object is much denser than water'
  const least = water * (1 + leastMetalHu(problem.scan) / 1000)
  const [dx, dy, dz] = copy.problem.grid.voxel
  // A lone slice has no thickness to speak of, so metal is taken to go on for as far as it is wide.
  const voxels = values.reduce((count, value) => count + Number(value > least), 0)
  const volume = copy.problem.grid.size[2] === 1 ? (voxels * dx * dy) ** 1.5 : voxels * dx * dy * dz
  return volume / 1000 > IMPLANT ? 'The object holds metal' : undefined
}
