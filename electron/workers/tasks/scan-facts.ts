import { extremes, rounded } from '../../../core/numbers'
import type { Beam } from '../../../core/physics/beam'
import type { Scan } from '../../../core/scan/scan'
import type { ScanDescription } from '../../session/state'

const KINDS = { parallel: 'Parallel beam', fan: 'Fan beam', cone: 'Cone beam', tomosynthesis: 'Tomosynthesis' }

const mm = (...lengths: number[]) => `${lengths.map((length) => rounded(length)).join(' × ')} mm`

function beamText(beam?: Beam): string {
  if (!beam) return 'Not known'
  const filters = (beam.filters ?? []).map((filter) => `${mm(filter.mm)} ${filter.material}`)
  const window = beam.window ? [`${beam.window.join(' to ')} keV`] : []
  return [beam.kVp ? `${beam.kVp} kV` : 'From a table', ...filters, ...window].join(', ')
}

/** What a technician checks before reconstructing. */
export function scanFacts({ geometry, channels }: Scan): ScanDescription['facts'] {
  const { type, detector, columns, rows, pixelSize, centre, sourceToAxis, sourceToDetector, feedPerView } = geometry
  const { angles, openBeam } = channels[0]
  const [first, last] = extremes(angles).map((angle) => rounded(angle))
  const facts = {
    Geometry: KINDS[type] + (feedPerView ? `, helical, ${mm(feedPerView)} a view` : ''),
    Views: `${angles.length}, from ${first}° to ${last}°`,
    Detector: `${columns} × ${rows} pixels of ${mm(...pixelSize)}, ${detector}`,
    ...(type !== 'parallel' && { Source: `${mm(sourceToAxis)} to the axis, ${mm(sourceToDetector)} to the detector` }),
    'Rotation axis': `Column ${centre[0].toFixed(2)}`,
    Data: openBeam ? 'Counts' : 'Line integrals',
    ...Object.fromEntries(
      channels.map(({ beam }, i) => [channels.length > 1 ? `Spectrum ${i + 1}` : 'Spectrum', beamText(beam)]),
    ),
  }
  return Object.entries(facts).map(([label, value]) => ({ label, value }))
}
