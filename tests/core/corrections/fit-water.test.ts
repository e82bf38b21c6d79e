import { expect, test } from 'vitest'
import { fitWaterPhantom } from '../../../core/corrections/fit-water'
import { builtInScan } from '../../../core/data/phantoms/built-in'
import { rodOf } from '../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../core/data/phantoms/simulate'
import { beamSpectrum } from '../../../core/physics/beam-spectrum'
import { fitHalfValueLayer } from '../../../core/physics/fit-filtration'
import { halfValueLayer } from '../../../core/physics/spectrum'
import { BOWTIE, FAN, tube } from '../physics/support'

const layerOf = (beam) => halfValueLayer(beamSpectrum(beam))

test.each([1, 9])('a half-value layer gives back %d mm of aluminium', (mm) => {
  const { beam, addedAl } = fitHalfValueLayer(tube(100, 4), layerOf(tube(100, mm)))
  expect(addedAl).toBeCloseTo(mm - 4, 2)
  expect(beam.filters).toEqual([{ material: 'Al', mm: expect.closeTo(mm, 2) }])
})

test('an imported spectrum can be softened, and an impossible layer is refused', () => {
  const { energies, fluence } = beamSpectrum(tube(100, 4))
  const spectrum = Array.from(energies, (keV, bin) => [keV, fluence[bin]] as const)
  expect(fitHalfValueLayer({ spectrum }, layerOf(tube(100, 3))).addedAl).toBeCloseTo(-1, 1)
  expect(() => fitHalfValueLayer(tube(60, 2), 12)).toThrow(/not 12 mm/)
})

const scanOf = (shapes, beam = tube(120, 6), geometry = FAN) =>
  simulateScan({ shapes, geometry, angles: evenAngles(32), channels: [{ beam, photons: 1e6, electronicNoise: 5 }] })

function withAirOffset(scan, offset) {
  const [channel] = scan.channels
  const lineIntegrals = async (view) => (await channel.lineIntegrals(view)).map((value) => value + offset)
  return { ...scan, channels: [{ ...channel, lineIntegrals }] }
}

test.each([
  { wall: 0, start: 2, geometry: FAN },
  { wall: 5, start: 12, geometry: FAN, bowtie: BOWTIE },
  { wall: 3, start: 0, geometry: { ...FAN, type: 'cone', detector: 'flat', rows: 3, centre: [90.2, 1.4] } },
  { wall: 8, start: 6, geometry: { ...FAN, type: 'parallel', pixelSize: [1.5, 1.5] } },
])('a water phantom gives the filtration: $wall mm wall, from $start mm', async ({ wall, start, geometry, bowtie }) => {
  const shapes = [rodOf('PMMA', 12, -7, 90), rodOf('water', 12, -7, 90 - wall)]
  const scan = withAirOffset(scanOf(shapes, tube(120, 6, { bowtie }), geometry), 0.04)
  const { addedAl, phantom, warnings } = await fitWaterPhantom(scan, tube(120, start, { bowtie }))
  if (process.env.SINOPTIC_FIGURES) console.log(start + addedAl, phantom)
  expect(Math.abs(start + addedAl - 6)).toBeLessThan(0.2)
  expect(phantom.diameter).toBeCloseTo(180, 0)
  expect(phantom.centre).toEqual([expect.closeTo(12, 1), expect.closeTo(-7, 1)])
  expect(warnings).toEqual([])
})

test.each([
  ['air', () => scanOf([])],
  ['an ellipse', () => scanOf([{ material: 'water', centre: [0, 0, 0], radii: [95, 85, 1e5] }])],
  ['a cylinder wider than the fan', () => scanOf([rodOf('water', 0, 0, 150)])],
  ['solid PMMA', () => scanOf([rodOf('PMMA', 0, 0, 80)])],
  ['foam', () => scanOf([rodOf('water', 0, 0, 80, 0.5)])],
  ['an empty bottle', () => scanOf([rodOf('PMMA', 0, 0, 80), rodOf('air', 0, 0, 75)])],
  ...['water-bone', 'aluminium', 'head', 'breast'].map((name) => [name, () => builtInScan(name)]),
])('%s is no water phantom', async (_, scan) => {
  await expect(fitWaterPhantom(scan())).rejects.toThrow(/not a scan of a round water phantom/)
})
