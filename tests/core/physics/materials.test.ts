import { expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import {
  absorptionEdges,
  attenuation,
  effectiveZ,
  electronDensity,
  kleinNishina,
  massAttenuation,
} from '../../../core/physics/attenuation'
import { parseFormula } from '../../../core/physics/chemical-formula'
import { airEnergyAbsorption, ELEMENTS } from '../../../core/physics/elements'
import { LIBRARY } from '../../../core/physics/library'
import { findMaterial } from '../../../core/physics/materials'
import { off, xraylib } from './support'

function worstAgainstXraylib(cases) {
  const expected = xraylib('[x.CS_Total_CP(name, keV) for name, keV in given]', cases)
  return Math.max(...cases.map(([name, keV], i) => off(massAttenuation(findMaterial(name, 1), keV), expected[i])))
}

test('every element is within 0.2% of xraylib, also 20 eV to each side of its K edge', () => {
  const random = seededRandom(1)
  const cases = ELEMENTS.flatMap(({ symbol, kEdge }) =>
    [1, 500, kEdge - 0.02, kEdge + 0.02, ...range(200).map(() => 500 ** random())]
      .filter((keV) => keV >= 1)
      .map((keV) => [symbol, keV]),
  )
  expect(worstAgainstXraylib(cases)).toBeLessThan(0.002)
})

test('compounds are within 0.03% of xraylib from 15 keV', () => {
  const names = ['H2O', 'Ca10(PO4)6(OH)2', 'Cd0.9Zn0.1Te', 'CO', 'Bone, Cortical (ICRP)', 'Air, Dry (near sea level)']
  const cases = names.flatMap((name) => [15, 30, 61.3, 140].map((keV) => [name, keV]))
  expect(worstAgainstXraylib(cases)).toBeLessThan(3e-4)
})

test("water and air agree with NIST's tables", () => {
  expect(off(attenuation('water', 60), 0.02059)).toBeLessThan(0.002)
  const absorption = { 10: 4.742, 20: 0.5389, 30: 0.1537, 50: 0.04098, 100: 0.02325, 300: 0.02872 }
  for (const [keV, value] of Object.entries(absorption))
    expect(off(airEnergyAbsorption(+keV), value)).toBeLessThan(0.007)
})

test('every name in the library leads to its own entry', () => {
  for (const { name, aliases = [], density = 1 } of LIBRARY) {
    for (const other of [name, ...aliases]) expect(findMaterial(other, density).name).toBe(name)
  }
})

test.each([
  ['AL', 'aluminium', 2.6989],
  [' aluminum ', 'aluminium', 2.6989],
  ['CU', 'copper', 8.96],
  ['SN@7', 'tin', 7],
  ['Co', 'cobalt', 8.9],
  ['CO@0.00125', 'CO', 0.00125],
  ['h2o', 'water', 1],
  ['H₂O', 'water', 1],
  ['CSI', 'caesium iodide', 4.51],
  ['Soft_Tissue', 'soft tissue', 1],
  ['bone@1,92', 'bone', 1.92],
  ['K2HPO4@2.44', 'K2HPO4', 2.44],
])('"%s" is %s', (typed, name, density) => expect(findMaterial(typed)).toMatchObject({ name, density }))

test.each([
  ['CO', /Co for cobalt/],
  ['co', /Co for cobalt/],
  ['alumnium', /Did you mean "aluminium"/],
  ['K2HPO4', /density of "K2HPO4" is unknown/],
  ['Al@2700', /g\/ml/],
  ['Al@', /g\/ml/],
  ['Al@-1', /g\/ml/],
  ['', /unknown/],
])('"%s" is refused', (typed, message) => expect(() => findMaterial(typed)).toThrow(message))

test('formulas nest, and broken ones are none', () => {
  const atoms = [...parseFormula('K4[Fe(CN)6]0.5')].map(([{ symbol }, count]) => symbol + count)
  expect(atoms).toEqual(['K4', 'Fe0.5', 'C3', 'N3'])
  for (const broken of ['Ca(OH', 'CaOH)2', '(H]', '()', 'H0', '2H', 'Xx']) expect(parseFormula(broken)).toBeUndefined()
})

test('derived quantities have their textbook values', () => {
  expect(effectiveZ('water')).toBeCloseTo(7.42, 2)
  expect(effectiveZ('Al')).toBeCloseTo(13, 9)
  expect(electronDensity('Al')).toBeCloseTo(2.343, 2)
  expect(absorptionEdges('iodine').at(-1)).toBeCloseTo(33.17, 2)
  const iodine = findMaterial('omnipaque 300').parts.find(({ element }) => element.symbol === 'I')
  expect(iodine.share * findMaterial('omnipaque 300').density).toBeCloseTo(0.3, 3)
  const barns = xraylib('[x.CS_KN(keV) for keV in given]', [10, 100, 500])
  ;[10, 100, 500].forEach((keV, i) => expect(off(0.498934 * kleinNishina(keV), barns[i])).toBeLessThan(1e-4))
  expect(() => attenuation('water', 600)).toThrow(/1 to 500 keV/)
})
