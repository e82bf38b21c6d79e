import { encode } from 'fast-png'
import { expect, test } from 'vitest'
import { PATIENT_PLANES } from '../../../../core/data/review/planes'
import { captured } from '../../../../core/engine/capture/capture'
import { PATIENT_AXES, positionOf } from '../../../../core/geometry/grid'
import { python, readDicom, resultOf, validatorErrors, written } from '../../../support/written-results'

const attributes = {
  PatientName: 'Müller^Jo',
  PatientID: 'P7',
  StudyInstanceUID: '1.2.3',
  FrameOfReferenceUID: '1.2.4',
}

function mapOf(side: number, mm: number, valueAt, more) {
  const placement = { grid: { size: [side, side, side], voxel: [mm, mm, mm], centre: [0, 0, 50] }, axes: PATIENT_AXES }
  const values = Float32Array.from({ length: side ** 3 }, (_, at) =>
    valueAt(positionOf(placement, [at % side, Math.floor(at / side) % side, Math.floor(at / side / side)])),
  )
  return { name: 'image', ...placement, values, ...more }
}

const made = (...maps) => resultOf(maps, { origin: { attributes } })
// SUV 4 to the patient's left, front and head.
const hot = ([x, y, z]) => (Math.max(Math.abs(x - 8), Math.abs(y + 8), Math.abs(z - 58)) < 5 ? 8000 : 0)
const pet = made(mapOf(9, 4, hot, { quantity: { kind: 'activity' }, unit: 'Bq/ml', asSuv: { factors: [5e-4] } }))
const ct = made(mapOf(18, 2, () => 100, { quantity: { kind: 'attenuation' }, unit: 'HU' }))
const results = new Map(Object.entries({ pet, ct }))
const coat = (job, more) => ({
  source: { terms: [{ job, map: 0, weight: 1, suv: job === 'pet' }], offset: 0 },
  label: job,
  ...more,
})
const coats = [
  coat('ct', { ramp: 'grey', low: 0, high: 255 }),
  coat('pet', { ramp: 'hot', low: 0, high: 4, opacity: 1 }),
]

/** For each picture that is asked for, the colours at some shares of its width and height. */
async function coloursOf(order, count: number, pictures: number[], places: number[][]) {
  const files = (await written(await captured(pet, order, results), 'dicom')).files()
  expect(files).toHaveLength(count)
  expect(validatorErrors(files[0])).toEqual([])
  const read = python(
    `import pydicom
answer = [[str(s.PatientName), s.StudyInstanceUID, [s.pixel_array[int(y * s.Rows), int(x * s.Columns)] for x, y in ${JSON.stringify(places)}]] for s in map(pydicom.dcmread, paths)]`,
    pictures.map((index) => files[index]),
  )
  expect(read[0].slice(0, 2)).toEqual(['Müller^Jo', '1.2.3'])
  return read.map(([, , colours]) => colours)
}

const [HOT, GREY, BLACK, WHITE] = [
  [255, 255, 224],
  [100, 100, 100],
  [0, 0, 0],
  [255, 255, 255],
]
const TOP_CORNERS = [
  [0.28, 0.28],
  [0.72, 0.28],
]

test.each(['fusion', 'overlay'])('a coronal %s has the lesion at its place, in valid DICOM', async (content) => {
  const colours = await coloursOf({ content, coats, plane: PATIENT_PLANES.coronal }, 9, [2, 6], TOP_CORNERS)
  expect(colours).toEqual([
    [GREY, HOT],
    [GREY, GREY],
  ])
})

test('in a rotating MIP, the left is on the right from the front and on the left from behind', async () => {
  const order = { content: 'mip', coat: coat('pet', { ramp: 'inverted', low: 0, high: 4 }) }
  expect(await coloursOf(order, 36, [0, 18], TOP_CORNERS)).toEqual([
    [WHITE, BLACK],
    [BLACK, WHITE],
  ])
})

test('a key image keeps its pixels, and is neither made anonymous nor saved as values', async () => {
  const png = Buffer.from(encode({ width: 1, height: 1, data: Uint8Array.of(1, 130, 255, 255) })).toString('base64')
  const order = { content: 'key', png, shown: [], figures: '#1: max 4 SUV.' }
  expect(await coloursOf(order, 1, [0], [[0, 0]])).toEqual([[[1, 130, 255]]])
  const key = await captured(pet, order, results)
  await expect(written(key, 'dicom', { deidentify: true })).rejects.toThrow('name in its pixels')
  await expect(written(key, 'nii')).rejects.toThrow('DICOM only')
})

test('a chosen energy is a CT series in HU', async () => {
  const basis = (material, amount, weightAt) =>
    mapOf(2, 1, () => amount, {
      ...{ name: material, quantity: { kind: 'concentration', material }, unit: 'mg/ml' },
      energyWeights: Array.from({ length: 181 }, (_, step) => weightAt(20 + step)),
    })
  const source = made(
    basis('water', 1000, () => 1e-3),
    basis('iodine', 10, (keV) => 2 / keV),
  )
  const { files } = await written(await captured(source, { content: 'energy', keV: 50 }, new Map()), 'dicom')
  expect(validatorErrors(files('vmi-50')[0])).toEqual([])
  expect(readDicom(files('vmi-50'))[0]).toMatchObject({ Modality: 'CT', PatientID: 'P7', values: [400, 400, 400, 400] })
})
