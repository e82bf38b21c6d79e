import { range } from '../../base/numbers'
import type { Settings } from '../../base/settings'
import { gapsIn, reachesGap } from '../../data/result/marks'
import type { Origin } from '../../data/result/origin'
import type { Result, ResultMap } from '../../data/result/result'
import { areParallel } from '../../data/review/planes'
import { positionOf } from '../../geometry/grid'
import { isLearned } from '../../methods/denoise/settings'

export interface Derivation {
  readonly method: string
  readonly settings: Settings
  /** What was done, which goes ahead of how the source was made. */
  readonly sentence: string
  readonly warnings?: readonly string[]
  /** By `performance.now()`. */
  readonly started: number
}

/** What is said of each slice, for the new slices. */
function originFor(origin: Origin, from: ResultMap, to: ResultMap): Origin {
  const [normal, thickness] = [to.axes[2], to.slab?.thickness]
  const gaps = gapsIn(from, origin.marks)
  const interpolatedSlices = range(to.grid.size[2]).filter((slice) =>
    reachesGap(gaps, { normal, thickness, point: positionOf(to, [0, 0, slice]) }),
  )
  // A slice across the source's images comes from all of them.
  const sourceImages = areParallel(normal, from.axes[2])
    ? origin.sourceImages
    : origin.sourceImages?.map(({ attributes: { ImagePositionPatient, ...attributes } = {}, ...image }) => ({
        ...image,
        attributes,
      }))
  return { ...origin, sourceImages, marks: { ...origin.marks, interpolatedSlices } }
}

/** New maps made from a result, as a result of the same patient, study and frame, with all that a reader was told of it. */
export function derivedResult(source: Result, maps: readonly ResultMap[], how: Derivation): Result {
  const { report, origin, study } = source
  return {
    maps,
    study,
    origin: origin && originFor(origin, source.maps[0], maps[0]),
    derivation: `${how.sentence} ${source.derivation}`,
    report: {
      method: how.method,
      device: 'cpu',
      input: report.input,
      settings: {
        ...how.settings,
        ...(report.settings.kernel && { kernel: report.settings.kernel }),
        ...(isLearned(report) && { denoise: true }),
      },
      lossy: report.lossy,
      cost: [],
      seconds: (performance.now() - how.started) / 1000,
      warnings: [...report.warnings, ...(how.warnings ?? [])],
    },
  }
}
