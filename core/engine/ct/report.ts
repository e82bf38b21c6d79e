import type { Scan } from '../../data/scan/scan'
import { evenStep } from '../../geometry/coverage'
import { trajectoryOf } from '../../geometry/trajectory'
import type { Outcome } from '../job-frame'
import type { Calibrated } from './maps'
import type { PreparedScan } from './prepare-scan'

/** The geometry in the scan file's own form. */
export function geometryRecord({ geometry, channels: [{ angles }] }: Scan): Record<string, unknown> {
  const { type, detector, sourceToAxis, sourceToDetector, pixelSize, centre, startZ, feedPerView } = geometry
  const { tilt, roll, shifts, patientPosition } = geometry
  const step = evenStep(angles)
  return {
    type,
    ...(type !== 'parallel' && { detector, sourceToAxis, sourceToDetector }),
    pixelSize,
    centre,
    angles: step === undefined ? angles : { start: angles[0], step },
    ...((startZ !== 0 || feedPerView !== 0) && { startZ, feedPerView }),
    ...Object.fromEntries(Object.entries({ tilt, roll, shifts, patientPosition }).filter(([, value]) => value)),
  }
}

/** What a CT job tells of itself, besides what every job does. */
export function report(
  { source, aligned, whole }: PreparedScan,
  corrected: Scan,
  { maps, waterMu }: Calibrated,
): Outcome {
  const { origin, name } = corrected
  const { channels } = whole
  const position = whole.geometry.patientPosition
  const beams = channels.flatMap(({ beam }) => beam ?? [])
  const outdated = aligned.alignment !== source.alignment && source.alignment?.summary
  return {
    maps,
    origin: position ? { ...origin, attributes: { ...origin?.attributes, PatientPosition: position } } : origin,
    madeFrom: `Reconstructed from ${origin?.simulated ? 'simulated ' : ''}projections`,
    report: {
      input: name,
      geometry: geometryRecord(aligned),
      trajectory: source.projectedFrom ? undefined : trajectoryOf(whole.geometry, whole.channels[0].angles),
      beams: beams.length === channels.length ? beams : undefined,
      waterMu,
    },
    inputWarnings: source.warnings().filter((sentence) => sentence !== outdated),
  }
}
