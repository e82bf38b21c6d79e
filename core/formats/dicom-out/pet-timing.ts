import { rounded } from '../../base/numbers'
import type { Timing } from '../../data/result/frames'
import type { Attributes } from '../../data/result/origin'
import type { ResultMap } from '../../data/result/result'
import { positionOf } from '../../geometry/grid'
import { seriesMoment } from '../dicom-in/times'
import { formatMoment } from '../moments'

/** A slice's frame, or the bed that is nearest to its middle. */
function timingAt(map: ResultMap, slice: number): Timing | undefined {
  const [nx, ny] = map.grid.size
  const [, , z] = positionOf(map, [(nx - 1) / 2, (ny - 1) / 2, slice])
  return (
    map.frame ??
    map.beds?.reduce((best, bed) => (Math.abs(bed.position - z) < Math.abs(best.position - z) ? bed : best))
  )
}

/** Frames may be shorter than a second. */
function acquiredAt(moment: number): Attributes {
  const milliseconds = Math.round(1000 * moment)
  const seconds = Math.floor(milliseconds / 1000)
  const [AcquisitionDate, time] = formatMoment(seconds).split(' ')
  return { AcquisitionDate, AcquisitionTime: `${time}.${String(milliseconds - 1000 * seconds).padStart(3, '0')}` }
}

/** When a slice of a dynamic or whole-body result was scanned. `source` gives the start of the scan, if that is known. */
export function ownTiming(map: ResultMap, slice: number, source: Attributes): Attributes {
  const timing = timingAt(map, slice)
  if (!timing) return {}
  const { start, duration, decayFactor } = timing
  const scanStart = seriesMoment(source)
  return {
    ...(scanStart === undefined ? { AcquisitionDate: '', AcquisitionTime: '' } : acquiredAt(scanStart + start)),
    FrameReferenceTime: rounded(1000 * (start + duration / 2), 12),
    ActualFrameDuration: Math.round(1000 * duration),
    DecayFactor: decayFactor,
  }
}
