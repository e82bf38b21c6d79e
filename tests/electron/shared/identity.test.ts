import { expect, test } from 'vitest'
import { areNamesakes, contradicts } from '../../../core/data/result/person'
import { identityOf } from '../../../electron/shared/identity'

const MARY = { patientName: 'Müller^Mary', patientId: '77', birthDate: '19600102', sex: 'F' }

test.each([
  [{ patientName: 'MULLER^MARY^^^' }, false],
  [{ patientName: 'Müller, Mary', birthDate: '', sex: 'O' }, false],
  [{ patientName: 'Müller^Mary=ミュラー^メアリー' }, false],
  [{ patientName: 'Müller^Marc' }, true],
  [{ patientName: 'Mary^Müller' }, true],
  [{ birthDate: '19600201' }, true],
  [{ sex: 'M' }, true],
])('whether %j is someone else', (change, expected) => {
  expect(contradicts(MARY, { ...MARY, ...change })).toBe(expected)
})

test('a namesake has another ID or birth date', () => {
  const others = [
    {},
    { patientId: '78', patientName: 'MULLER^MARY' },
    { birthDate: '19900102' },
    { patientId: '78', patientName: 'Doe' },
  ]
  expect(others.map((change) => areNamesakes(MARY, { ...MARY, ...change }))).toEqual([false, true, true, false])
})

test('a modulated current is given as its range', () => {
  expect(identityOf({ KVP: 120, XRayTubeCurrent: [210, 95, 300] }).exposure).toBe('120 kV · 95–300 mA')
})
