import { mean, range } from '../../core/base/numbers'
import { neighbourPairs, POTENTIALS, Roughness, type Penalty } from '../../core/costs/roughness'
import { orderedSubsets } from '../../core/costs/subsets'
import { weightedSubsets } from '../../core/costs/weighted-data'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { finished } from '../../core/data/progress'
import type { Device } from '../../core/device/device'
import { exp } from '../../core/device/formula/value'
import { aima, fiin, type Design } from '../../core/methods/ct/pwls/designs'
import { widthsOf } from '../../core/methods/ct/pwls/impulse-response'
import { plainWeightFor, uniformWeightFor } from '../../core/methods/ct/pwls/requested-width'
import { widthsAt } from '../../core/methods/ct/pwls/resolution-map'
import { uniformPenalty } from '../../core/methods/ct/pwls/uniform-penalty'
import { WireProbe } from '../../core/methods/ct/pwls/wire-probe'
import { weightedLeastSquares } from '../../core/solvers/weighted-least-squares'
import { ellipsoidScan, problemOf, scanner } from './scans'

const TARGET = 3.18

/** The widths of a response that peaks at pixel (i, j) of a square image whose side is a power of two. */
export function measuredWidths(values: ArrayLike<number>, i: number, j: number) {
  const side = Math.sqrt(values.length)
  const real = new Float64Array(values.length).map(
    (_, k) => values[((Math.floor(k / side) + j) % side) * side + (((k % side) + i) % side)],
  )
  return widthsOf({ real, imaginary: new Float64Array(real.length) })
}

/** 64² pixels of 1 mm in a parallel beam, weighed by the transmission of an ellipse. `dose` scales the weights. */
export async function resolutionStudy(device: Device, dose = 1) {
  const body = { centre: [0, 0, 0], radii: [29, 20, 1e5], value: 0.09 } as const
  const scan = ellipsoidScan([body], scanner({ type: 'parallel', columns: 92, pixelSize: [1, 1] }), evenAngles(96, 180))
  const [channel] = scan.channels
  const problem = problemOf(device, scan, { size: [64, 64, 1], voxel: [1, 1, 1], centre: [0, 0, 0] })
  const subsets = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, 1))
  const [{ projector, data, weights }] = subsets
  device.update(weights, (x) => exp(x.data.negated()).times(x.dose), { data, dose })

  const onAxes = neighbourPairs(problem.grid)
    .slice(0, 2)
    .map(({ offset }) => ({ offset, weight: 1 }))
  const plain = { roughness: new Roughness(onAxes, POTENTIALS.quadratic), delta: 1 }
  const designed = async (design: Design) => ({
    ...uniformPenalty(problem, subsets, design),
    beta: await uniformWeightFor(problem, subsets, design, TARGET),
  })
  const exactDesign = await designed(fiin())
  const certainty = projector.back(weights)
  const penalties: Record<string, Penalty> = {
    conventional: { ...plain, beta: await plainWeightFor(problem, subsets, onAxes, TARGET) },
    certainty: { ...plain, beta: exactDesign.beta, maps: [certainty, certainty] },
    aima: await designed(aima()),
    aimaWithNoFloor: await designed(aima(0)),
    fiin: exactDesign,
  }

  const probe = new WireProbe(device, problem.grid, subsets)
  const fastWidths = async (penalty: Penalty, [i, j]: readonly number[], side = 32) =>
    (await widthsAt(problem, probe, penalty, [[i - 31.5, j - 31.5]], side))[0]

  /** By reconstructing the projection of one pixel. */
  async function exactWidths(penalty: Penalty, [i, j]: readonly number[]) {
    using impulse = device.zeros([64, 64, 1]).write(Float32Array.of(1), 64 * j + i)
    using shadow = projector.forward(impulse)
    const options = { optimizer: 'cg', iterations: 150, tolerance: 3e-4, unbounded: true, penalty } as const
    const start = device.zeros(impulse.shape)
    using response = await finished(
      weightedLeastSquares(problem, start, { ...options, subsets: [{ ...subsets[0], data: shadow }] }),
    )
    return measuredWidths(await response.read(), i, j)
  }

  const pixels = range(81)
    .map((at) => [8 + 6 * (at % 9), 8 + 6 * Math.floor(at / 9)])
    .filter(([i, j]) => Math.hypot((i - 31.5) / 27, (j - 31.5) / 18) < 1)

  /** The RMS difference from the target over directions, as a mean over pixels in the body. */
  async function meanError(penalty: Penalty, widthsOf = fastWidths) {
    const errors = []
    for (const pixel of pixels)
      errors.push(Math.sqrt(mean((await widthsOf(penalty, pixel)).map((width) => (width - TARGET) ** 2))))
    return mean(errors)
  }
  return { penalties, pixels, fastWidths, exactWidths, meanError }
}
