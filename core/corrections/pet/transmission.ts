import { InputError, type Warn } from '../../base/errors'
import { clamp, median, range, rounded, sum } from '../../base/numbers'
import { blurred } from '../../costs/operators/blur'
import { LineProjector } from '../../costs/pet/system'
import { interleavedViews } from '../../costs/subsets'
import { inPatient } from '../../data/pet/placement'
import type { AttenuationSource, PetScan } from '../../data/pet/scan'
import { heldScanner } from '../../data/pet/sinogram'
import { uploadViewGroup } from '../../data/pet/view-groups'
import type { Steps } from '../../data/problem'
import { together } from '../../device/array'
import { volumeShape, type Device } from '../../device/device'
import { exp, max, ratioOrZero } from '../../device/formula/value'
import { downloadVolume } from '../../device/layout'
import type { Volume } from '../../geometry/grid'
import { linePlanner, scannerGrid } from '../../geometry/pet/line-plan'
import { centralBinSize, fieldRadius, type Scanner } from '../../geometry/pet/scanner'
import { lineSums } from './lines'

type Source = Extract<AttenuationSource, { kind: 'transmission' }>

const UPDATES = 96

/** In bins. Transmission scans are noisy, and their noise would pass into the emission image. */
const SMOOTHING = 3

/** The outermost bins of each view, which mostly see air. */
function ratioInAir(scanner: Scanner, blank: Float32Array, transmission: Float32Array): number {
  const { views, bins } = scanner
  const edge = Math.ceil(bins / 16)
  const [above, below] = [transmission, blank].map((values) => lineSums(scanner, values))
  const ratios = range(2 * views).flatMap((side) => {
    const first = (side >> 1) * bins + (side % 2) * (bins - edge)
    const [passed, open] = [above, below].map((lines) => sum(lines.subarray(first, first + edge)))
    return open > 0 ? passed / open : []
  })
  return median(ratios)
}

function readCounts({ blank, transmission }: Source, scanner: Scanner, warn: Warn) {
  const [open, passed] = [blank, transmission].map((sinogram) => sinogram.read(scanner))
  for (let at = 0; at < open.length; at++) {
    if (!(open[at] > 0 && open[at] < 1e15 && Math.abs(passed[at]) < 1e15)) open[at] = passed[at] = 0
  }
  const inAir = ratioInAir(scanner, open, passed)
  if (!(inAir > 0))
    throw new InputError(
      `${blank.name} and ${transmission.name} hold no counts beside the patient, so they give no attenuation.`,
    )
  const [blankTime, time] = [blank.acquisition.duration, transmission.acquisition.duration]
  const stated = blankTime && time ? time / blankTime : 1
  const agrees = Math.abs(inAir / stated - 1) < 0.1
  if (!agrees)
    warn(
      `In air the transmission scan has ${rounded(inAir, 3)} of the blank’s counts, where ${rounded(stated, 3)} was expected. The blank is scaled to match.`,
    )
  return { open, passed, scale: agrees ? stated : inAir }
}

/**
 * The map that makes the transmission counts likeliest, by ordered subsets with separable curvatures (Erdoğan and
 * Fessler). It takes no logarithm, so empty bins do no harm. Negative values are kept, or noise
 * in air could only add attenuation and the body would read low.
 */
export async function* transmissionMap(device: Device, scan: PetScan, source: Source, warn: Warn): Steps<Volume> {
  const scanner = heldScanner(source.transmission)
  const { open, passed, scale } = readCounts(source, scanner, warn)
  const [bin, radius] = [centralBinSize(scanner), fieldRadius(scanner)]
  const width = Math.ceil((2 * radius) / bin)
  const grid = scannerGrid(scanner, [width, width], [bin, bin])
  const planOf = linePlanner(scanner, grid, radius)
  const groups = interleavedViews(scanner.views, clamp(scanner.views >> 4, 1, 12))
  const projectors = groups.map((views) => new LineProjector(device, planOf(views)))
  using blanks = together(groups.map((views) => uploadViewGroup(device, scanner, open, views)))
  using counts = together(groups.map((views) => uploadViewGroup(device, scanner, passed, views)))

  using map = device.zeros(volumeShape(grid))
  using curvature = device.zeros(map.shape)
  using ones = device.filled(map.shape, 1)
  for (const [index, projector] of projectors.entries()) {
    using lengths = projector.forward(ones)
    // The floor keeps a step short where nearly nothing got through.
    device.update(lengths, (x) => x.lengths.times(max(x.counts, x.blank.times(x.floor))), {
      lengths,
      counts: counts[index],
      blank: blanks[index],
      floor: scale / 100,
    })
    projector.back(lengths, curvature)
  }

  const iterations = Math.ceil(UPDATES / groups.length)
  for (let done = 1; done <= iterations; done++) {
    for (const [index, projector] of projectors.entries()) {
      using excess = projector.forward(map)
      device.update(excess, (x) => exp(x.excess.negated()).times(x.blank).times(x.scale).minus(x.counts), {
        excess,
        blank: blanks[index],
        counts: counts[index],
        scale,
      })
      using slope = projector.back(excess)
      // The first pass starts from air, where the curvature is far above that at the solution.
      device.update(map, (x) => x.map.plus(ratioOrZero(x.slope, x.curvature).times(x.step)), {
        map,
        slope,
        curvature,
        step: groups.length / (done === 1 ? 4 : 1),
      })
    }
    yield { done, total: iterations }
  }
  using smooth = blurred(device, grid, map, SMOOTHING * bin)
  return { ...inPatient(grid, scan), values: await downloadVolume(smooth) }
}
