import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { decimalString, spelled } from '../../../../core/formats/dicom-out/text-values'
import { positionOf } from '../../../../core/geometry/grid'
import { dicomOf } from '../../../../electron/engine/write-result'
import { placedMap, readDicom, resultOf, validatorErrors, written } from '../../../support/written-results'
import { acquisitionAt, CT_CLASS, PATIENT, PET } from './sources'

const SPECTRAL = [
  ['vmi', { kind: 'monoenergetic', keV: 70 }, 'HU', 'VMI', 'HU'],
  ['vmi-mu', { kind: 'monoenergetic', keV: 70 }, '1/mm', 'VMI', '1/MM'],
  ['vnc', { kind: 'non-contrast', keV: 70, removed: ['iodine'] }, 'HU', 'MAT_REMOVED', 'HU'],
  ['iodine', { kind: 'concentration', material: 'iodine' }, 'mg/ml', 'MAT_SPECIFIC', 'MGML'],
  ['fat', { kind: 'fraction', material: 'fat' }, 'fraction', 'MAT_FRACTIONAL', 'PCT'],
  ['z', { kind: 'z-effective' }, 'none', 'EFF_ATOMIC_NUM', 'Z_EFF'],
  ['electrons', { kind: 'electron-density' }, 'relative', 'ELECTRON_DENSITY', 'EDW'],
  ['density', { kind: 'density' }, 'g/ml', undefined, 'GML'],
  ['mu', { kind: 'attenuation' }, '1/mm', undefined, '1/MM'],
]
const spectralMaps = () =>
  SPECTRAL.map(([name, quantity, unit]) => placedMap({ name, quantity, unit }, ([x]) => x / 500))
const DUAL = { attributes: acquisitionAt(80), acquisitions: [acquisitionAt(80), acquisitionAt(140)] }
const activity = (unit, valueAt?) => placedMap({ quantity: { kind: 'activity' }, unit }, valueAt)
const worst = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])))

const imagesAt = (map, own = () => ({})) =>
  [0, 1, 2].map((z) => ({
    classUid: CT_CLASS,
    instanceUid: `1.2.3.4.40${z}`,
    attributes: { ImagePositionPatient: positionOf(map, [0, 0, z]), ...own(z) },
  }))

describe('CT', () => {
  test('is a valid new series of the source study, with each value at its patient position', async () => {
    const map = placedMap()
    const origin = { attributes: acquisitionAt(120), sourceImages: imagesAt(map) }
    const { files } = await written(resultOf([map], { origin }), 'dicom')
    expect(files().flatMap(validatorErrors)).toEqual([])
    const slices = readDicom(files())
    slices.forEach((slice, z) => {
      expect(
        worst(
          slice.values,
          slice.points.map(([x, y, z]) => x + 10 * y + 100 * z),
        ),
      ).toBeLessThan(0.501)
      expect(slice.SourceImageSequence.map((image) => image.ReferencedSOPInstanceUID)).toEqual([`1.2.3.4.40${z}`])
    })
    const { PatientName, PatientID, StudyInstanceUID, FrameOfReferenceUID, ReferringPhysicianName } = PATIENT
    expect(slices[0]).toMatchObject({ PatientName, PatientID, StudyInstanceUID, FrameOfReferenceUID })
    expect(slices[0]).toMatchObject({ ReferringPhysicianName, PatientBirthDate: '19610203', KVP: 120 })
    expect(slices[0].SeriesInstanceUID).toMatch(/^2\.25\.[1-9]\d+$/)
    expect(slices[0]).not.toHaveProperty('StationName')
    expect(new Set(slices.map((slice) => slice.SOPInstanceUID)).size).toBe(3)
  })

  test('keeps whole HU exact, water at 0, and metal unclipped', async () => {
    const maps = [3071, 60000, 900000].map((metal) => {
      const map = placedMap({ name: `metal-${metal}` }, () => 0)
      map.values.set([-1000, 0, 41, metal])
      return map
    })
    const { files } = await written(resultOf(maps), 'dicom')
    const [bone, titanium, gold] = readDicom(maps.map(({ name }) => files(name)[0]))
    expect(bone.values.slice(0, 4)).toEqual([-1000, 0, 41, 3071])
    expect(titanium.values.slice(0, 4)).toEqual([-1000, 0, 41, 60000])
    expect(gold.values[1]).toBe(0)
    expect(worst(gold.values, maps[2].values)).toBeLessThanOrEqual(7)
  })

  test('with no origin is valid, names nobody, and labels simulated data', async () => {
    const { files } = await written(resultOf(undefined, { origin: { attributes: {}, simulated: true } }), 'dicom')
    expect(validatorErrors(files()[0])).toEqual([])
    const [slice] = readDicom([files()[0]])
    expect(slice).toMatchObject({ PatientName: '', PatientID: '', KVP: null })
    expect(slice.SeriesDescription).toBe('SIMULATED Attenuation [HU]')
  })

  test('reports values that are not finite, and gives the same files each time', async () => {
    const map = placedMap()
    map.values.set([NaN, Infinity])
    const { series, warnings } = await dicomOf(resultOf([map]))
    expect(warnings).toEqual([expect.stringContaining('2 values')])
    expect([...series[0].instances()]).toEqual([...series[0].instances()])
  })
})

describe('multi-energy CT', () => {
  test('labels every kind of map validly, to 16 bits, in one study', async () => {
    const maps = spectralMaps()
    const { files, warnings } = await written(resultOf(maps, { origin: DUAL }), 'dicom')
    const firsts = maps.map(({ name }) => files(name)[0])
    expect(firsts.flatMap(validatorErrors)).toEqual([])
    expect(warnings).toEqual([])
    const slices = readDicom(firsts)
    SPECTRAL.forEach(([, , unit, type, rescaleType], i) => {
      expect([slices[i].ImageType[3], slices[i].RescaleType]).toEqual([type, rescaleType])
      expect(slices[i].RealWorldValueMappingSequence[0].RealWorldValueSlope).toBeCloseTo(slices[i].RescaleSlope, 14)
      const values = slices[i].values.map((value) => (unit === 'fraction' ? value / 100 : value))
      expect(worst(values, maps[i].values)).toBeLessThan(unit === 'HU' ? 0.5 : 0.03 / 131070)
    })
    expect(slices[0].MultienergyCTCharacteristicsSequence).toEqual([{ MonoenergeticEnergyEquivalent: 70 }])
    expect(slices[0].MultienergyCTAcquisitionSequence[0].CTXRayDetailsSequence.map(({ KVP }) => KVP)).toEqual([80, 140])
    expect(slices[0]).toMatchObject({ KVP: null, SeriesDescription: 'Monoenergetic 70 keV [HU]' })
    expect(new Set(slices.map((slice) => slice.SeriesInstanceUID)).size).toBe(maps.length)
  })

  test('gives energy bins one source, and leaves out what is unknown with a warning', async () => {
    const spectrum = [
      [20, 1],
      [118, 1],
      [130, 0],
    ]
    const beams = [
      [20, 50],
      [50, 120],
    ].map((window) => ({ spectrum, detector: 'photon-counting', window }))
    const report = { beams, geometry: { sourceToAxis: 570, sourceToDetector: 1040 } }
    const { files, warnings } = await written(resultOf(spectralMaps().slice(0, 3), { report }), 'dicom')
    const unexcused = (line) => !/CT(Exposure|XRayDetails|AcquisitionDetails)Macro/.test(line)
    expect(validatorErrors(files('vmi')[0]).filter(unexcused)).toEqual([])
    expect(warnings.join()).toMatch(/tube current.*focal spot.*table height/)
    const [vmi, vnc] = readDicom([files('vmi')[0], files('vnc')[0]])
    expect([vnc.StudyInstanceUID, vnc.FrameOfReferenceUID]).toEqual([vmi.StudyInstanceUID, vmi.FrameOfReferenceUID])
    const [acquisition] = vmi.MultienergyCTAcquisitionSequence
    expect(acquisition.MultienergyCTXRaySourceSequence).toHaveLength(1)
    expect(acquisition.MultienergyCTXRayDetectorSequence.map((bin) => bin.NominalMinEnergy)).toEqual([20, 50])
    expect(acquisition.CTXRayDetailsSequence[1]).toEqual({ ReferencedPathIndex: 2, KVP: 118 })
  })

  test('claims no acquisition where none is known', async () => {
    const maps = spectralMaps()
    const { files, warnings } = await written(resultOf(maps), 'dicom')
    expect(maps.flatMap(({ name }) => validatorErrors(files(name)[0]))).toEqual([])
    expect(warnings).toEqual([expect.stringContaining('no multi-energy acquisition')])
  })
})

describe('PET', () => {
  test('keeps each slice precise, signed, and with its own timing', async () => {
    const map = activity('Bq/ml', ([x]) => x - 11)
    map.values.forEach((value, i) => (map.values[i] = value * 1000 ** Math.floor(i / 20)))
    const sourceImages = imagesAt(map, (z) => ({ AcquisitionTime: `102${z}00` }))
    const { files } = await written(resultOf([map], { origin: { attributes: PET, sourceImages } }), 'dicom')
    expect(files().flatMap(validatorErrors)).toEqual([])
    readDicom(files()).forEach((slice, z) => {
      expect(worst(slice.values, map.values.subarray(20 * z))).toBeLessThan(1e-4 * 1000 ** z)
      expect(slice).toMatchObject({
        Units: 'BQML',
        ImageIndex: z + 1,
        SeriesTime: '101500',
        AcquisitionTime: `102${z}00`,
      })
      expect(slice.RadiopharmaceuticalInformationSequence).toMatchObject(PET.RadiopharmaceuticalInformationSequence)
    })
  })

  test.each(['SUV', 'relative'])('in %s is valid with no origin', async (unit) => {
    const { files } = await written(resultOf([activity(unit)]), 'dicom')
    expect(validatorErrors(files()[0])).toEqual([])
  })
})

describe('de-identification', () => {
  const SECRETS =
    /Yamada|山田|MRN-4711|OLD-0815|1961|20240506|091234|101[57]00\b|1\.2\.3\.4|ACC99231|Müller|Harbour|Okafor|the fall/

  test.each([
    ['multi-energy CT', spectralMaps().slice(0, 1), DUAL],
    ['PET', [activity('Bq/ml')], { attributes: PET }],
  ])('leaves no trace in any file of %s, which stays valid', async (_, maps, source) => {
    const attributes = { ...source.attributes, BurnedInAnnotation: 'YES' }
    const result = resultOf(maps, {
      origin: { ...source, attributes, sourceImages: imagesAt(maps[0]) },
      derivation: 'Converted from Knee after the fall of YAMADA, series 1.2.3.4.300.',
      report: { input: '/data/Yamada', warnings: ['Skipped Okafor-1.'], settings: { basis: 'Harbour.csv', keV: 70 } },
    })
    const everything = (folder) =>
      readdirSync(folder, { recursive: true })
        .filter((name) => /\.(dcm|json)$/.test(name))
        .map((name) => readFileSync(join(folder, name), 'utf8').replace(/2\.25\.\d+|ANON-\d+|\d\.\d{7,}/g, ''))
        .join()
    expect(everything((await written(result, 'dicom')).folder)).toMatch(SECRETS)

    const { folder, files, warnings, report } = await written(result, 'dicom', { deidentify: true })
    expect(everything(folder)).not.toMatch(new RegExp(SECRETS, 'i'))
    expect(validatorErrors(files(maps[0].name)[0])).toEqual([])
    expect(warnings.join()).toContain('identifying text')
    expect(report.settings).toEqual({ keV: 70 })
    const [first, , last] = readDicom(files(maps[0].name))
    expect(first).toMatchObject({
      PatientIdentityRemoved: 'YES',
      PatientSex: '',
      StudyInstanceUID: last.StudyInstanceUID,
    })
    expect(first.DeidentificationMethodCodeSequence[0].CodeValue).toBe('113100')
    expect(first).not.toHaveProperty('PatientWeight')
  })
})

test('decimal strings fit 16 bytes and keep 9 digits', () => {
  const property = fc.property(fc.double({ min: -1e300, max: 1e300, noNaN: true }), (value) => {
    expect(decimalString(value).length).toBeLessThanOrEqual(16)
    expect(Math.abs(Number(decimalString(value)) - value)).toBeLessThanOrEqual(1e-8 * Math.abs(value))
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})

test('text is cut by characters, not bytes', () =>
  expect(spelled(`ab${'山𠮷'.repeat(8)}`, 'SH', 'StationName')).toBe(`ab${'山𠮷'.repeat(7)}`))

test.each([
  ['-0500', '20240304', '203000'],
  ['+0545', '20240305', '071500'],
])('new times are written in the zone %s that the source states', async (TimezoneOffsetFromUTC, date, time) => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2024-03-05T01:30:00Z') })
  onTestFinished(() => vi.useRealTimers())
  const origin = { attributes: { ...acquisitionAt(120), TimezoneOffsetFromUTC } }
  const { files } = await written(resultOf([placedMap()], { origin }), 'dicom')
  expect(readDicom(files())[0]).toMatchObject({ TimezoneOffsetFromUTC, ContentDate: date, ContentTime: time })
})
