import { InputError } from '../../base/errors'
import { extremes } from '../../base/numbers'
import type { Log } from '../../corrections/correction'
import { withoutMetal } from '../../corrections/metal'
import { allMetal, noMetal } from '../../corrections/metal/records'
import { leastMetalHu } from '../../corrections/metal/threshold'
import { projectedScan } from '../../corrections/projected-scan'
import { blurred } from '../../costs/operators/blur'
import { finished } from '../../data/progress'
import type { CorrectionRecord } from '../../data/result/result'
import { liesInBeamPlane, energyOfImages } from '../../data/scan/image-series'
import { Device } from '../../device/device'
import { clamp, select, sqrt, max, Value } from '../../device/formula/value'
import { uploadVolume, downloadVolume } from '../../device/layout'
import { reachOf } from '../../geometry/field-of-view'
import { PATIENT_AXES, type Volume, type Grid } from '../../geometry/grid'
import type { Beam } from '../../physics/beam'
import { waterMuOf } from '../../physics/beam-spectrum'
import { filteredBackProjection } from '../../solvers/analytic/filtered-back-projection'
import { startFilter } from '../../solvers/start-image'
import { attenuationImage } from '../shared/common'
import { CORRECTION_SETTINGS } from '../shared/correction-settings'
import { defineMethod, type ImageProblem, type SliceCorrector } from '../shared/method'
import { FBP_SETTINGS, fbpImage } from './fbp'

/** HU. Where the streaks that were found are fainter than the first, the image stays as it is; from the second, they all go. */
const [FAINT, PLAIN] = [6, 14]
/** FWHM in mm of the patch in which their strength is judged. */
const PATCH = 14
/** Streaks too fine to be projected reach this many times the strength of the rest. */
const FINE_STREAKS = 4

/** A new array: the change in HU that takes a metal's streaks out of `image`, which is in 1/mm. Nothing, if it has no metal. */
async function streakChange(device: Device, image: Volume, beam: Beam, thresholdHu: number | undefined, log: Log) {
  const { grid } = image
  const water = waterMuOf(beam)
  const scan = await projectedScan(device, 'images', image, beam)
  const problem = { device, scan, grid, radius: reachOf(grid), warn: log.warn, chose() {} }
  const { scan: mended, metal } = await finished(withoutMetal(problem, { water, thresholdHu }, log))
  if (!metal) return undefined

  const [before, after] = [scan.channels[0], mended.channels[0]]
  async function lineIntegrals(view: number) {
    const measured = await before.lineIntegrals(view)
    return (await after.lineIntegrals(view)).map((value, at) => value - measured[at])
  }
  using streaks = await finished(filteredBackProjection(problem, { ...before, lineIntegrals }, startFilter(problem)))
  using original = uploadVolume(device, grid, image.values)
  // Fine streaks do not survive projection, so `streaks` lacks them. The mended image has none.
  using clean = uploadVolume(device, grid, mended.projectedFrom!.values)
  const scales = { threshold: metal.threshold, toHu: 1000 / water }
  const outsideMetal = (x: { original: Value; threshold: Value }, value: Value) =>
    select(x.original.above(x.threshold), 0, value)
  using squares = device.map((x) => outsideMetal(x, x.streaks.times(x.toHu).squared()), {
    streaks,
    original,
    ...scales,
  })
  using power = blurred(device, grid, squares, PATCH)
  return device.map(
    (x) => {
      const strength = sqrt(max(x.power, 0))
      const share = clamp(strength.minus(FAINT).over(PLAIN - FAINT), 0, 1)
      // What goes beyond the streaks' own strength is the blur of an edge, which the image is spared.
      const limit = max(strength.minus(PLAIN), 0).times(FINE_STREAKS)
      const fine = clamp(x.clean.minus(x.original).minus(x.streaks).times(x.toHu), limit.negated(), limit)
      return outsideMetal(x, x.streaks.times(x.toHu).plus(fine).times(share))
    },
    { clean, original, streaks, power, ...scales },
  )
}

type Source = Pick<ImageProblem, 'series' | 'beam'>

const beamOfImages = ({ series, beam }: Source): Beam => ({ spectrum: [[energyOfImages(series, beam), 1]] })

const leastMetalIn = (source: Source, thresholdHu?: number): number =>
  thresholdHu ?? leastMetalHu({ channels: [{ beam: beamOfImages(source) }], projectedFrom: source.series })

/** Mends the scanner's own slices only where they have streaks, so that all else keeps its grain. */
function streakRemover(problem: ImageProblem, thresholdHu?: number): SliceCorrector {
  const { device, series, warn, record } = problem
  const [beam, least] = [beamOfImages(problem), leastMetalIn(problem, thresholdHu)]
  const [nx, ny] = series.grid.size
  const grid: Grid = { size: [nx, ny, 1], voxel: series.grid.voxel, centre: [0, 0, 0] }
  const water = waterMuOf(beam)
  const records: CorrectionRecord[] = []
  const log: Log = { warn, record: (_, found) => void records.push(found as CorrectionRecord) }
  const inPlane = liesInBeamPlane(series)
  return {
    slicesAtOnce: 1,
    async correct(hu) {
      if (extremes(hu)[1] <= least) return
      if (!inPlane) {
        throw new InputError(
          'The streaks of metal lie in the axial plane, and this series was cut in another. Correct the axial series instead.',
        )
      }
      const values = hu.map((value) => water * (1 + value / 1000))
      using change = await streakChange(device, { grid, axes: PATIENT_AXES, values }, beam, thresholdHu, log)
      if (change) (await downloadVolume(change)).forEach((value, at) => (hu[at] += value))
    },
    finish: () => record('metal', records.length > 0 ? allMetal(records) : noMetal(Math.round(least))),
  }
}

/** Normalised metal artefact reduction as a method of its own, which leaves a scanner's images alone away from the streaks. */
export const nmar = defineMethod({
  name: 'nmar',
  title: 'Reduce metal artefacts',
  summary: 'Replaces the rays through implants by estimates, which removes most of their streaks.',
  iterative: false,
  implies: { metal: true },
  settings: { ...FBP_SETTINGS, metalThreshold: CORRECTION_SETTINGS.metalThreshold },
  rawOnly: ['kernel', 'window', 'cutoff'],

  async *run(problem, settings) {
    return [attenuationImage(yield* fbpImage(problem, settings))]
  },

  worksOn: (hu, source, { metalThreshold }) => extremes(hu)[1] > leastMetalIn(source, metalThreshold),
  forImages: (problem, { metalThreshold }) => streakRemover(problem, metalThreshold),
})
