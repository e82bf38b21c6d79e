import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sum } from '../../../core/base/numbers'
import { beamSpectrum } from '../../../core/physics/beam-spectrum'
import { fitHalfValueLayer } from '../../../core/physics/fit-filtration'
import { filtered, halfValueLayer, meanEnergy } from '../../../core/physics/spectrum'
import { tubeSpectrum } from '../../../core/physics/tube'
import { outsideData } from '../../support/outside-data'
import { testWithData } from '../../support/test-with-data'
import { off, tube } from './support'

const layers = (filters) => Object.entries(filters).map(([material, mm]) => ({ material, mm }))

const rowsOf = (file) =>
  readFileSync(outsideData(`measured/xray-tube-spectra/${file}`), 'latin1')
    .split('\n')
    .map((line) =>
      line
        .trim()
        .split(/[\s,]+/)
        .map(Number),
    )
    .filter((row) => row.length >= 2 && !row.some(Number.isNaN))

function expectWorst(what, errors, limit) {
  const worst = 100 * Math.max(...errors)
  if (process.env.SINOPTIC_FIGURES) console.log(`${what}: ${worst.toFixed(1)}%`)
  expect(worst, what).toBeLessThan(limit)
}

for (const [anode, anodeAngle, Be, meanLimit, layerLimit] of [
  ['W', 30, 4, 3.5, 9],
  ['Mo', 26, 1, 2, 3],
  ['Rh', 18, 0.15, 2, 3],
] as const) {
  testWithData(`${anode} agrees with PTB's measured spectra behind 1 mm of aluminium`, () => {
    const pairs = [20, 25, 28, 30, 35, 40, 45, 50].map((kVp) => {
      const spectrum = rowsOf(`ptb-measured/${anode}_${kVp}kV.dat`).map(([top, photons]) => [top - 0.125, photons])
      const model = { kVp, anode, anodeAngle, filters: layers({ Be, air: 1000, Al: 1 }) }
      return [beamSpectrum(model), beamSpectrum({ spectrum, filters: layers({ Al: 1 }) })]
    })
    const errors = (figure) => pairs.map(([model, measured]) => off(figure(model), figure(measured)))
    expectWorst(`${anode} mean energy`, errors(meanEnergy), meanLimit)
    expectWorst(`${anode} half-value layer`, errors(halfValueLayer), layerLimit)
  })
}

testWithData("at the same half-value layer, the model hardens in water as XCIST's does", () => {
  const pairs = [80, 100, 120, 140].map((kVp) => {
    const table = beamSpectrum({ spectrum: rowsOf(`xcist-model/xcist_kVp${kVp}_tar7_bin1.dat`) })
    return [beamSpectrum(fitHalfValueLayer({ kVp, anodeAngle: 7 }, halfValueLayer(table)).beam), table]
  })
  const errors = (figure) => pairs.map(([model, table]) => off(figure(model), figure(table)))
  const inWater = (beam) => Math.log(sum(beam.fluence) / sum(filtered(beam, { material: 'water', mm: 300 }).fluence))
  expectWorst('XCIST mean energy', errors(meanEnergy), 2.5)
  expectWorst('XCIST 300 mm of water', errors(inWater), 1.5)
})

test('set to the RQR qualities of IEC 61267, the model predicts their homogeneity and the RQA and RQT qualities', () => {
  const qualities = [
    { kVp: 40, first: 1.42, homogeneity: 0.81, Al: 4, rqa: 2.2 },
    { kVp: 50, first: 1.78, homogeneity: 0.76, Al: 10, rqa: 3.8 },
    { kVp: 70, first: 2.58, homogeneity: 0.71, Al: 21, rqa: 6.8 },
    { kVp: 100, first: 3.97, homogeneity: 0.68, Al: 34, rqa: 10.1, Cu: 0.2, rqt: 6.9 },
    { kVp: 120, first: 5, homogeneity: 0.68, Al: 40, rqa: 11.6, Cu: 0.25, rqt: 8.4 },
    { kVp: 150, first: 6.57, homogeneity: 0.72, Al: 45, rqa: 13.3, Cu: 0.3, rqt: 10.1 },
  ].map((quality) => {
    const { beam, addedAl } = fitHalfValueLayer({ kVp: quality.kVp, filters: layers({ air: 1000 }) }, quality.first)
    expect(addedAl).toBeGreaterThan(2)
    expect(addedAl).toBeLessThan(4.5)
    return { ...quality, behind: (material, mm) => halfValueLayer(filtered(beamSpectrum(beam), { material, mm })) }
  })
  const [all, ct] = [qualities, qualities.slice(3)]
  expectWorst(
    'RQR homogeneity',
    all.map((q) => off(q.first / q.behind('Al', q.first), q.homogeneity)),
    3,
  )
  expectWorst(
    'RQA',
    all.map((q) => off(q.behind('Al', q.Al), q.rqa)),
    4,
  )
  expectWorst(
    'RQT',
    ct.map((q) => off(q.behind('Cu', q.Cu), q.rqt)),
    3,
  )
})

test('molybdenum behind molybdenum has the half-value layers of RQR-M', () => {
  const errors = Object.entries({ 25: 0.28, 28: 0.31, 30: 0.33, 35: 0.36 }).map(([kVp, layer]) => {
    const filters = layers({ Be: 1, Mo: 0.03, air: 1000 })
    return off(halfValueLayer(beamSpectrum({ kVp: +kVp, anode: 'Mo', anodeAngle: 20, filters })), layer)
  })
  expectWorst('RQR-M', errors, 5)
})

test("tungsten's K lines need 69.5 kV, and a steeper anode hardens the beam", () => {
  const line = ({ energies, fluence }) => fluence[energies.indexOf(59.25)] / fluence[energies.indexOf(58.75)]
  expect(line(tubeSpectrum(69))).toBeLessThan(1)
  expect(line(tubeSpectrum(120))).toBeGreaterThan(3)
  const mean = (anodeAngle) => meanEnergy(beamSpectrum(tube(100, 2.5, { anodeAngle })))
  expect(mean(6)).toBeGreaterThan(mean(20) + 1)
})

test.each(['W', 'Mo', 'Rh'] as const)('%s gives a spectrum at any voltage in range, and none outside', (anode) => {
  for (const kVp of [20, 20.1, 23.3, 69.6, 300]) {
    const { energies, fluence } = tubeSpectrum(kVp, anode)
    expect(fluence.every((photons) => photons >= 0)).toBe(true)
    expect(energies.at(-1)).toBeLessThanOrEqual(kVp)
  }
  for (const kVp of [19, 301, NaN]) expect(() => tubeSpectrum(kVp, anode)).toThrow(/20 to 300 kV/)
})
