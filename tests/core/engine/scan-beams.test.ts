import { expect, test } from 'vitest'
import { degrees } from '../../../core/base/numbers'
import { evenAngles, simulateScan } from '../../../core/data/phantoms/simulate'
import { withBeams } from '../../../core/engine/ct/prepare-scan'
import { beamConflicts, withTypicalBeams } from '../../../core/engine/ct/scan-beams'
import { fanAngle } from '../../../core/geometry/geometry'
import { bowtieLayer } from '../../../core/physics/beam-spectrum'
import { BOWTIE, FAN, tube } from '../physics/support'

/** A measured scan that states `beam`, with each column's open beam changed by `gain`. */
function measured(beam, { bowtie = BOWTIE, geometry = FAN, gain = undefined } = {}) {
  const channels = [{ beam: tube(120, 11, { bowtie: bowtie ?? undefined }) }]
  const scan = simulateScan({ shapes: [], geometry, angles: evenAngles(4), channels })
  const openBeam = scan.channels[0].openBeam!.map((count, column) => count * (gain?.(column) ?? 1))
  return { ...scan, origin: undefined, channels: [{ ...scan.channels[0], openBeam, beam }] }
}

function completed(scan) {
  const warnings = []
  return { beam: withTypicalBeams(scan, (text) => warnings.push(text)).channels[0].beam, warnings }
}

const PANEL = { ...FAN, detector: 'flat', pixelSize: [5, 5] }
const slant = (column) => Math.cos(fanAngle(PANEL as never, column)) ** 3

test.each([
  ['faulty columns', { gain: (column) => (column % 17 === 3 ? 0.6 : 1 + 0.02 * Math.sin(2.3 * column)) }],
  ['a flat panel', { geometry: PANEL, gain: slant }],
])('a voltage alone gets typical filters, and the bowtie of an air scan with %s', (_, options) => {
  const { beam, warnings } = completed(measured({ kVp: 120 }, options))
  expect(warnings).toEqual([expect.stringMatching(/typical clinical CT.*bowtie.*calibrate/)])
  for (const column of [5, 54, 96, 170]) {
    const angle = degrees(fanAngle(FAN, column))
    expect(Math.abs(bowtieLayer(beam.bowtie)(angle).mm - 25 * (angle / 14) ** 2)).toBeLessThan(0.6)
  }
})

test.each([
  ['the slant of a flat panel', { geometry: PANEL, gain: slant, bowtie: null }],
  ['the fall-off in a micro-CT', { geometry: { ...FAN, sourceToAxis: 60 } }],
])('%s is no bowtie', (_, options) => {
  expect(completed(measured({ kVp: 120 }, options)).beam.bowtie).toBeUndefined()
})

test.each([
  ['an empty list of filters', measured({ kVp: 120, filters: [] })],
  ['a simulation', { ...measured({ kVp: 120 }), origin: { attributes: {}, simulated: true } }],
  ['a chosen beam', withBeams(measured({ kVp: 120 }), [{ kVp: 120 }])],
])('%s still has no filter', (_, scan) => {
  const { beam, warnings } = completed(scan)
  expect([beam.filters ?? [], beam.bowtie, warnings]).toEqual([[], undefined, []])
})

test('a chosen beam is checked against the header and the air scan', () => {
  const said = (beam, options?) => beamConflicts(measured({ kVp: 120 }, options), [beam]).join()
  const half = { material: 'Al', profile: BOWTIE.profile.map(([angle, mm]) => [angle, mm / 2]) }
  expect(said(null)).toBe('')
  expect(said(tube(120, 9, { bowtie: BOWTIE }))).toBe('')
  expect(said(tube(120, 9, { bowtie: BOWTIE }), { bowtie: null })).toBe('')
  expect(said(tube(100, 9, { bowtie: BOWTIE }))).toMatch(/taken at 120 kV.*for 100 kV/)
  expect(said(tube(120, 9, { bowtie: half }))).toMatch(/has another/)
  expect(said(tube(120, 9))).toMatch(/has none/)
})
