import { range, rounded, sum, extremes } from '../../base/numbers'
import type { Measured } from '../../corrections/pet/measured'
import type { Recipe } from '../../data/job'
import { inPatient } from '../../data/pet/placement'
import type { PetScan } from '../../data/pet/scan'
import { checkedGrid, voxelsToCover } from '../../data/scan/default-grid'
import type { Grid } from '../../geometry/grid'
import { scannerGrid } from '../../geometry/pet/line-plan'
import { binOffset, centralBinSize, fieldRadius, sliceCount, type Scanner } from '../../geometry/pet/scanner'
import { dot, perAxis } from '../../geometry/vector'

/** 1 GiB as float32. A method holds several images. */
const MAX_VOXELS = 2 ** 28

/** The share of the true counts that may come from outside the grid. */
const STRAY_SHARE = 0.002

/** The result's grid. What the user leaves open covers the field of view, at the scanner's own sampling. */
export function resultGrid(scan: PetScan, wanted: Pick<Recipe, 'size' | 'voxel' | 'centre'>): Grid {
  const { scanner, isocentre, beds = [scan] } = scan
  const [low, high] = extremes(beds.map((bed) => bed.isocentre[2]))
  const middle = [isocentre[0], isocentre[1], (low + high) / 2] as const
  const [width, slice] = [2 * fieldRadius(scanner), scanner.ringSpacing / 2]
  const extent = [width, width, sliceCount(scanner) * slice + high - low]
  const across = wanted.size ? width / Math.min(wanted.size[0], wanted.size[1]) : rounded(centralBinSize(scanner))
  const voxel = wanted.voxel ?? [across, across, Math.max(slice, wanted.size ? extent[2] / wanted.size[2] : 0)]
  const size = wanted.size ?? perAxis((axis) => voxelsToCover(extent[axis], voxel[axis]))
  return checkedGrid({ size, voxel, centre: wanted.centre ?? middle }, MAX_VOXELS)
}

/** How far from the axis there is activity, as far as the counts above the background show it. */
export function activityRadius(scanner: Scanner, { counts, background }: Measured['lines']): number {
  const { views, bins } = scanner
  const inBin = (lines: Float64Array, bin: number) => sum(range(views).map((view) => lines[view * bins + bin]))
  const offset = (bin: number) => Math.abs(binOffset(scanner, bin))
  const allowed = STRAY_SHARE * (sum(counts) - sum(background))
  let [prompts, trues] = [0, 0]
  for (const bin of range(bins).sort((a, b) => offset(b) - offset(a))) {
    prompts += inBin(counts, bin)
    trues += inBin(counts, bin) - inBin(background, bin)
    if (trues > Math.max(allowed, 4 * Math.sqrt(prompts)))
      return Math.min(offset(bin) + 3 * centralBinSize(scanner), fieldRadius(scanner))
  }
  return 0
}

/**
 * Lines cross all that is in the scanner, so a method solves on every slice, and on the result's voxels extended to
 * `radius`. The result is cut from that afterwards.
 */
export function workingGrid(scan: PetScan, result: Grid, radius: number): Grid {
  const { axes } = inPatient(result, scan)
  const order = Math.abs(dot(axes[0], [1, 0, 0])) > 0.5 ? [0, 1] : [1, 0]
  const voxel = order.map((axis) => result.voxel[axis])
  const widest = (axis: number) =>
    result.size[axis] + 2 * Math.ceil(fieldRadius(scan.scanner) / result.voxel[axis] - result.size[axis] / 2)
  const size = order.map((axis) => {
    const added = Math.max(Math.ceil(radius / result.voxel[axis] - result.size[axis] / 2 - 1e-6), 0)
    return Math.max(Math.min(result.size[axis] + 2 * added, widest(axis)), 1)
  })
  return checkedGrid(scannerGrid(scan.scanner, size, voxel), MAX_VOXELS)
}
