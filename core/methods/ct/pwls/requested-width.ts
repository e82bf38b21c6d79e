import { InputError } from '../../../base/errors'
import { clamp, range, rounded } from '../../../base/numbers'
import { powerOfTwoFrom } from '../../../base/numerics/fourier'
import { sampleSize } from '../../../costs/default-penalty'
import type { Pair } from '../../../costs/roughness'
import type { WeightedSubset } from '../../../costs/weighted-data'
import type { Problem } from '../../../data/problem'
import { DIRECTIONS, type Design } from './designs'
import {
  balancingWeight,
  impulseResponse,
  meanWidth,
  penaltySpectrum,
  WEIGHT_SPAN,
  weightForWidth,
} from './impulse-response'
import { WireProbe, type Place } from './wire-probe'

/** A patch holds this many widths of the response. */
const PATCH_WIDTHS = 10
const [MIN_SIDE, MAX_SIDE] = [32, 512]
/** At the limit itself the weight would be 0. */
const MARGIN = 1.03

export const patchSide = (width: number): number => clamp(powerOfTwoFrom(PATCH_WIDTHS * width), MIN_SIDE, MAX_SIDE)

/** Both the designs and the ruler take voxels to be square within a slice. */
export function checkSquareVoxels({ grid: { size, voxel } }: Problem): void {
  if (Math.abs(voxel[0] / voxel[1] - 1) > 0.01 || size[0] < 2 || size[1] < 2) {
    throw new InputError('A set or uniform resolution needs slices of square voxels. Give the same size along x and y.')
  }
}

/**
 * Places that stand for the centre of the grid. On the axis itself a wire meets the same part of a detector pixel in
 * every view, and its width differs by a quarter from that of its neighbours.
 */
export const aroundCentre = (problem: Problem): Place[] =>
  range(4).map((turn) => {
    const [angle, distance] = [0.4 + 1.7 * turn, (1.5 + turn / 4) * sampleSize(problem)]
    return [problem.grid.centre[0] + distance * Math.cos(angle), problem.grid.centre[1] + distance * Math.sin(angle)]
  })

/** β for a mean width of `fwhm` mm at the centre of the grid, for a penalty with the same pairs everywhere. */
async function weightAtCentre(problem: Problem, probe: WireProbe, pairs: readonly Pair[], fwhm: number) {
  const { size, voxel } = problem.grid
  const widest = Math.min(Math.min(size[0], size[1]) / 4, MAX_SIDE / PATCH_WIDTHS) * voxel[0]
  if (fwhm > widest) {
    throw new InputError(
      `A resolution of ${fwhm} mm is too coarse for this grid. Ask for at most ${rounded(0.99 * widest, 3)} mm.`,
    )
  }
  const side = patchSide(fwhm / voxel[0])
  const data = (await probe.spectra(aroundCentre(problem), side))[probe.layers >> 1]
  const penalty = penaltySpectrum(pairs, side)
  const balanced = balancingWeight(data, penalty)
  if (!(balanced > 0))
    throw new InputError('No ray with counts crosses the centre of the image, so it has no resolution.')

  const widthAt = (beta: number) => meanWidth(impulseResponse(data, penalty, beta)) * voxel[0]
  const finest = MARGIN * Math.max(widthAt(balanced / WEIGHT_SPAN), sampleSize(problem))
  if (fwhm < finest) {
    const cure = sampleSize(problem) > voxel[0] ? '' : ', or use smaller voxels'
    throw new InputError(
      `This scan and grid cannot resolve ${fwhm} mm. Ask for ${rounded(1.01 * finest, 3)} mm or more${cure}.`,
    )
  }
  return weightForWidth(widthAt, fwhm, balanced)
}

/** For a plain penalty. The width is met at the centre only, since the rays' weights differ elsewhere. */
export const plainWeightFor = (
  problem: Problem,
  subsets: readonly WeightedSubset[],
  pairs: readonly Pair[],
  fwhm: number,
) => weightAtCentre(problem, new WireProbe(problem.device, problem.grid, subsets), pairs, fwhm)

/** For `uniformPenalty`. Its target is the design's own response with W = I, so the dose plays no part. */
export async function uniformWeightFor(
  problem: Problem,
  subsets: readonly WeightedSubset[],
  { even }: Design,
  fwhm: number,
) {
  const unweighted = subsets.map(({ views, projector }) => ({ views, projector }))
  const probe = new WireProbe(problem.device, problem.grid, unweighted)
  const crossings = (await probe.crossings(aroundCentre(problem)[0]))[probe.layers >> 1]
  const pairs = DIRECTIONS.map(([n, m], l): Pair => ({
    offset: [n, m, 0],
    weight: (crossings * even[l]) / (n * n + m * m),
  }))
  return weightAtCentre(problem, probe, pairs, fwhm)
}
