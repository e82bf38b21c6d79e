import { expect, test } from 'vitest'
import { decodeDicomText } from '../../../../core/formats/dicom-in/character-sets'
import { keVOf, meaningOf } from '../../../../core/formats/dicom-in/meaning'

const CT = { Modality: 'CT', RescaleSlope: 1, RescaleIntercept: -1024, ImageType: ['DERIVED', 'SECONDARY', 'AXIAL'] }

test.each([
  ['Abdomen 70 keV', 70],
  ['MonoE 62.5keV[HU]', 62.5],
  ['DE Abd 1.5 Qr40 ME70', 70],
  ['VMI_140', 140],
  ['Volume 70', undefined],
  ['Mono 120 kV', undefined],
  ['VNC 70 keV', undefined],
  ['Iodine(Water) 70 keV', undefined],
  ['Iodine no Water 70 keV', undefined],
  ['Iodine 70 keV', undefined],
  ['Iodine phantom 70 keV', 70],
  ['Z Effective 70 keV', undefined],
])('the energy of "%s"', (SeriesDescription, keV) => {
  expect(keVOf(meaningOf({ ...CT, SeriesDescription }))).toBe(keV)
})

test('a material map is not in HU', () => {
  expect(meaningOf({ ...CT, RescaleType: '100ug/cm3', SeriesDescription: 'Iodine(Water) 70 keV' })).toMatchObject({
    unit: 'mg/ml',
    slope: 0.1,
    quantity: { kind: 'concentration', material: 'iodine' },
  })
})

test.each([
  ['ISO_IR 203', '\xbcuvre \xa4', 'Œuvre €'],
  ['\\ISO 2022 IR 58', 'Zhang=\x1b$)A\xd5\xc5', 'Zhang=张'],
  ['ISO IR 144', '\xbb\xee', 'Лю'],
  ['', 'Zo\xc3\xab', 'Zoë'],
  ['unheard of', 'Zo\xeb', 'Zoë'],
])('text in "%s"', (characterSet, bytes, text) => {
  expect(decodeDicomText(Buffer.from(bytes, 'latin1'), characterSet, 'PN')).toBe(text)
})
