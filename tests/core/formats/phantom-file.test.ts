import { expect, test } from 'vitest'
import { simulationFrom } from '../../../core/formats/phantom-file'

const CLEAN = {
  format: 'sinoptic-phantom/1',
  shapes: [{ material: 'Co', centre: [1, 2, 3], radii: [9, 9, 9.5], dissolved: true }],
  geometry: { type: 'cone', sourceToAxis: 500, sourceToDetector: 900, pixelSize: [2, 2], startZ: 1, feedPerView: 0.1 },
  channels: [{ beam: { kVp: 30, anode: 'Mo', anodeAngle: 16, detector: 'photon-counting' }, electronicNoise: 2 }],
}

test('a phantom file in capitals, with American spelling and numbers in quotes, reads like a clean one', () => {
  const text = JSON.stringify(CLEAN)
    .replace(/"(?!Co")[\w/-]+"/g, (word) => word.toUpperCase())
    .replace('CENTRE', 'Center')
    .replace('9.5', '"9,5"')
  expect(simulationFrom(JSON.parse(text), 'mine')).toEqual(simulationFrom(CLEAN, 'mine'))
})

test('a key that means nothing is refused by name', () => {
  expect(() => simulationFrom({ ...CLEAN, geometry: { colums: 9 } }, 'mine')).toThrow(/mine .* "geometry".*"colums"/)
})
