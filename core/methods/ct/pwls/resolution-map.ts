import { clamp, extremes, mean, rounded } from '../../../base/numbers'
import { nonNegativeWithin } from '../../../costs/composite'
import { uploadOnto } from '../../../costs/operators/regrid'
import type { Penalty } from '../../../costs/roughness'
import type { WeightedSubset } from '../../../costs/weighted-data'
import type { Problem, Steps } from '../../../data/problem'
import type { DeviceArray } from '../../../device/array'
import { PATIENT_AXES, positionOf, voxelCount, type Grid } from '../../../geometry/grid'
import { indexOf } from '../../../geometry/resample'
import { perAxis } from '../../../geometry/vector'
import { impulseResponse, penaltySpectrum, widthsOf } from './impulse-response'
import { aroundCentre, patchSide } from './requested-width'
import { WireProbe, type Place } from './wire-probe'

/** Probes along each side of a slice. An even number keeps them off the axis. */
const PROBES = 12
/** Probes keep this far within the field of view, past which the penalty has no weights. */
const INSIDE = 0.95
/** A blur that is longer one way than another by more than this is worth a warning. */
const ROUND = 1.25

/** The widths in mm along each direction, in each of the probe's layers. A layer that no ray crosses has none. */
export async function widthsAt(
  problem: Problem,
  probe: WireProbe,
  penalty: Penalty,
  places: readonly Place[],
  side: number,
) {
  const { grid } = problem
  const [nx, , nz] = grid.size
  const index = indexOf({ grid, axes: PATIENT_AXES }, [...places[0], 0])
  const [i, j] = [0, 1].map((axis) => clamp(Math.round(index[axis]), 0, grid.size[axis] - 1))
  const factors = await Promise.all((penalty.maps ?? []).map((map) => map.read((j * nx + i) * nz, nz)))
  return (await probe.spectra(places, side)).map((data, layer) => {
    const slice = Math.floor(((layer + 0.5) * nz) / probe.layers)
    const pairs = penalty.roughness.pairs.map(({ offset, weight }, l) => ({
      offset,
      weight: weight * (factors[l]?.[slice] ?? 1),
    }))
    if (!(data[0] > 0)) return []
    return widthsOf(impulseResponse(data, penaltySpectrum(pairs, side), penalty.beta)).map(
      (width) => width * grid.voxel[0],
    )
  })
}

/**
 * The predicted width of a thin wire in each voxel, in mm, as the mean over directions: analysed on a lattice, and
 * interpolated. It is 0 where there are no data.
 */
export async function* resolutionMap(
  problem: Problem,
  subsets: readonly WeightedSubset[],
  penalty: Penalty,
): Steps<DeviceArray> {
  const { device, grid, radius } = problem
  const probe = new WireProbe(device, grid, subsets)
  const atCentre = async (side: number) =>
    (await widthsAt(problem, probe, penalty, aroundCentre(problem), side))[probe.layers >> 1]
  const side = patchSide((mean(await atCentre(patchSide(10))) || 0) / grid.voxel[0])
  const [minWidth, maxWidth] = extremes(await atCentre(side))
  if (maxWidth > ROUND * minWidth) {
    problem.warn(
      `At the centre the resolution is from ${rounded(minWidth, 2)} to ${rounded(maxWidth, 2)} mm, depending on the direction. The map shows the mean.`,
    )
  }

  const size = [Math.min(PROBES, grid.size[0]), Math.min(PROBES, grid.size[1]), probe.layers] as const
  const voxel = perAxis((axis) => (grid.voxel[axis] * grid.size[axis]) / size[axis])
  const lattice = { grid: { size, voxel, centre: grid.centre } satisfies Grid, axes: PATIENT_AXES }
  const values = new Float32Array(voxelCount(lattice.grid))
  const places = size[0] * size[1]
  for (let at = 0; at < places; at++) {
    const [x, y] = positionOf(lattice, [at % size[0], Math.floor(at / size[0]), 0])
    const inwards = Math.min((INSIDE * radius) / Math.hypot(x, y), 1)
    const layers = await widthsAt(problem, probe, penalty, [[x * inwards, y * inwards]], side)
    layers.forEach((widths, layer) => (values[layer * places + at] = mean(widths) || 0))
    if ((at + 1) % size[0] === 0) yield { done: at + 1, total: places }
  }
  const map = uploadOnto(device, grid, { ...lattice, values })
  return device.update(map, (x) => nonNegativeWithin(grid, radius)(x.map), { map })
}
