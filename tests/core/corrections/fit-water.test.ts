import { expect, test } from 'vitest'
import { sum } from '../../../core/base/numbers'
import { fitWaterPhantom } from '../../../core/corrections/fit-water'
import { withWaterCurve } from '../../../core/corrections/water-curve'
import { builtInScan } from '../../../core/data/phantoms/built-in'
import { rodOf } from '../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../core/data/phantoms/simulate'
import { attenuation } from '../../../core/physics/attenuation'
import { beamSpectrum } from '../../../core/physics/beam-spectrum'
import { fitHalfValueLayer } from '../../../core/physics/fit-filtration'
import { halfValueLayer } from '../../../core/physics/spectrum'
import { BOWTIE, FAN, off, tube } from '../physics/support'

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

/** The worst error in HU of the water that a beam reads behind 100 and 300 mm, at some fan angles. */
function worstHu(beam, truth, angles) {
  const integral = (of, angle, mm) => {
    const { energies, fluence } = beamSpectrum(of, angle)
    const signal = (depth) =>
      sum(fluence.map((n, k) => n * energies[k] * Math.exp(-attenuation('water', energies[k]) * depth)))
    return Math.log(signal(0) / signal(mm))
  }
  const errors = angles.flatMap((angle) =>
    [100, 300].map((mm) => off(integral(beam, angle, mm), integral(truth, angle, mm))),
  )
  return 1000 * Math.max(...errors)
}

const SHAPED = tube(120, 6, { bowtie: BOWTIE })
const COUCH = [
  { material: 'PMMA', centre: [0, 85, 0], radii: [170, 16, 1e5] },
  { material: 'PMMA', density: 0.08, centre: [0, 85, 0], radii: [166, 13, 1e5] },
]

test.each([
  { from: 'air', y: -10, beside: [] },
  { from: 'air', y: -10, beside: COUCH },
  { from: 'water', y: -45, beside: [] },
])('the $from scan gives the bowtie, with $beside.length shapes of a couch', async ({ from, y, beside }) => {
  const scan = scanOf([...beside, rodOf('PMMA', 5, y, 78), rodOf('water', 5, y, 73)], SHAPED)
  const channel = { ...scan.channels[0], ...(from === 'water' && { openBeam: undefined }) }
  const { beam, bowtieFrom } = await fitWaterPhantom({ ...scan, channels: [channel] }, tube(120, 3))
  if (process.env.SINOPTIC_FIGURES) console.log(from, worstHu(beam, SHAPED, [0, -5, 11]))
  expect(bowtieFrom).toBe(from)
  expect(worstHu(beam, SHAPED, [0, -5, 11])).toBeLessThan(1.5)
  expect(worstHu({ ...beam, bowtie: undefined }, SHAPED, [11])).toBeGreaterThan(30)
})

test('a curve takes up a detector that is not linear', async () => {
  const scan = scanOf([rodOf('water', 0, 0, 90)], SHAPED)
  const [channel] = scan.channels
  const bent = async (view) => (await channel.lineIntegrals(view)).map((p) => p + 0.012 * p * (p - 2) * (p - 3.7))
  const counts = async (view) => (await bent(view)).map((p, at) => channel.openBeam[at] * Math.exp(-p))
  const faulty = { ...channel, lineIntegrals: bent, counts }
  const first = await fitWaterPhantom({ ...scan, channels: [faulty] }, SHAPED)
  const mended = withWaterCurve({ ...faulty, beam: first.beam }, FAN.columns)
  expect((await fitWaterPhantom({ ...scan, channels: [mended] }, SHAPED)).misfit).toBeLessThan(first.misfit / 2)
  const [integrals, counted] = [await mended.lineIntegrals(3), await mended.counts(3)]
  expect(Math.log(channel.openBeam[90] / counted[90])).toBeCloseTo(integrals[90], 4)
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
