import { extremes, rounded, spread } from '../base/numbers'
import { objectSupportOf } from '../data/scan/object-support'
import type { Scan } from '../data/scan/scan'
import { coverageOf } from '../geometry/coverage'
import { trajectoryOf } from '../geometry/trajectory'
import { beamText } from '../physics/beam'
import { scanWarnings } from './ct/extent'
import { geometryRecord } from './ct/report'
import { ringHints } from './ct/ring-hint'
import { checkGeometry } from './ct/stated'
import { wholeScan } from './ct/whole-scan'
import { takeNotes } from './notes'

export interface Fact {
  readonly label: string
  readonly value: string
}

const KINDS = { parallel: 'Parallel beam', fan: 'Fan beam', cone: 'Cone beam', tomosynthesis: 'Tomosynthesis' }

const mm = (...lengths: number[]) => `${lengths.map((length) => rounded(length)).join(' × ')} mm`

function confidenceText(column: number, alignment: Scan['alignment']): string {
  if (!alignment) return ''
  if (alignment.column !== column) return ', assumed'
  return ` ± ${alignment.uncertainty}, found from the data${alignment.sure ? '' : ' but unsure'}`
}

/** What a technician checks before reconstructing. */
export function scanFacts({ geometry, channels, alignment }: Scan): Fact[] {
  const { type, detector, columns, rows, pixelSize, centre, sourceToAxis, sourceToDetector, feedPerView } = geometry
  const { angles, openBeam } = channels[0]
  const [first, last] = extremes(angles).map((angle) => rounded(angle))
  const facts = {
    Geometry: KINDS[type] + (feedPerView ? `, helical, ${mm(feedPerView)} a view` : ''),
    Views: `${angles.length}, from ${first}° to ${last}°`,
    Path: trajectoryOf(geometry, angles),
    ...(geometry.patientPosition && { 'Patient position': geometry.patientPosition }),
    Detector: `${columns} × ${rows} pixels of ${mm(...pixelSize)}, ${detector}`,
    ...(type !== 'parallel' && { Source: `${mm(sourceToAxis)} to the axis, ${mm(sourceToDetector)} to the detector` }),
    'Rotation axis': `Column ${centre[0].toFixed(2)}${confidenceText(centre[0], alignment)}`,
    Data: openBeam ? 'Counts' : 'Line integrals',
    ...Object.fromEntries(
      channels.map(({ beam }, i) => [channels.length > 1 ? `Spectrum ${i + 1}` : 'Spectrum', beamText(beam)]),
    ),
  }
  return Object.entries(facts).map(([label, value]) => ({ label, value }))
}

/** The same for scripts, with the range of some views' values and all that looks wrong. */
export async function inspectedScan(scan: Scan) {
  const channels = []
  for (const { angles, beam, openBeam, lineIntegrals } of scan.channels) {
    const limits: number[] = []
    for (const view of spread(angles.length, 16)) limits.push(...extremes(await lineIntegrals(view)))
    const range = extremes(limits).map((value) => rounded(value))
    channels.push({
      views: angles.length,
      arc: rounded(coverageOf(angles).arc),
      counts: Boolean(openBeam),
      beam,
      lineIntegrals: range,
    })
  }
  const { name, geometry } = scan
  const { notes, warnings } = takeNotes({})
  const levelled = await wholeScan(scan, { openBeam: true }, notes)
  await checkGeometry(scan, levelled, { openBeam: true }, notes)
  const found = [...warnings, ...scanWarnings(scan, await objectSupportOf(levelled)), ...(await ringHints(scan))]
  return {
    kind: 'scan',
    name,
    rows: geometry.rows,
    columns: geometry.columns,
    geometry: geometryRecord(scan),
    trajectory: trajectoryOf(geometry, scan.channels[0].angles),
    channels,
    warnings: [...scan.warnings(), ...found],
  }
}
