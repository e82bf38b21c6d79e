import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { beforeAll, expect, test } from 'vitest'
import { extremes, median } from '../../../core/base/numbers'
import { convertSeries } from '../../../core/engine/convert'
import { inspectDicom } from '../../../electron/dicom/inspect-dicom'
import { openSeries } from '../../../electron/dicom/open-series'
import { sinoptic } from '../../support/command-line'
import { COLUMNS, ctSeries, ROWS, writeDicom } from '../../support/dicom-series'
import { outsideData } from '../../support/outside-data'
import { sharedFolder } from '../../support/scratch'
import { testWithData } from '../../support/test-with-data'

const at = sharedFolder()

function petSlice(name, z, changes) {
  const [slice] = ctSeries(at(name, `${z}`), [z], {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.128',
    Modality: 'PT',
    KVP: null,
    Units: 'BQML',
    DecayCorrection: 'START',
    PatientWeight: 50,
    SeriesDate: '20250101',
    SeriesTime: '110000',
    AcquisitionTime: '110000',
    RescaleSlope: 1,
    RescaleIntercept: 0,
    RadiopharmaceuticalInformationSequence: [
      { RadionuclideTotalDose: 100e6, RadionuclideHalfLife: 3600, RadiopharmaceuticalStartTime: '100000' },
    ],
    ...changes,
  })
  return { ...slice, implicit: true, pixels: slice.pixels.map(() => 1000) }
}

beforeAll(
  () =>
    void writeDicom([
      ...ctSeries(at('ct'), [0, 2], { SeriesDescription: 'Mono 70 keV' }),
      petSlice('philips', 0, { Units: 'CNTS', '0x70531000': ['DS', 0], '0x70531009': ['DS', 3] }),
      petSlice('other-vendor', 0, { Units: 'CNTS', '0x70530010': ['LO', 'ACME'], '0x70531000': ['DS', 1] }),
      petSlice('ge', 0, { SeriesTime: '130000', '0x0009100d': ['DT', '20250101100000'] }),
      petSlice('no-weight', 0, { PatientWeight: null }),
      ...[0, 2, 6].map((z) =>
        petSlice('beds', z, {
          DecayCorrection: 'NONE',
          ActualFrameDuration: 1,
          AcquisitionTime: z < 6 ? '120000' : '110000',
        }),
      ),
    ]),
)

const suvOf = async (input, settings?) =>
  convertSeries(await openSeries(input), { units: 'suv', settings }).maps[0].values

test('private SUV values are read from implicit files, unless they are another vendor’s', async () => {
  expect((await suvOf(at('philips')))[0]).toBeCloseTo(3)
  expect((await suvOf(at('ge')))[0]).toBeCloseTo(0.5)
  await expect(suvOf(at('other-vendor'))).rejects.toThrow(/no factor that calibrates/)
})

test('each plane gets its own slice’s decay, and a missing one that between', async () => {
  const values = await suvOf(at('beds'))
  expect([0, 1, 2, 3].map((z) => Number(values[z * COLUMNS * ROWS].toFixed(3)))).toEqual([2, 2, 1.5, 1])
})

test('HU become attenuation by water at the series’ energy', async () => {
  const series = await openSeries(at('ct'))
  const [map] = convertSeries(series, { units: 'mu' }).maps
  // NIST gives 0.1929 cm²/g for water at 70 keV.
  expect(map.values[0] / (1 + series.values[0] / 1000)).toBeCloseTo(0.01929, 4)
  expect(convertSeries(series).maps[0].values).toBe(series.values)
  expect(() => convertSeries(series, { units: 'suv' })).toThrow(/SUV is for PET/)
})

test('inspecting shows the patient, the SUV inputs and what is wrong', async () => {
  const { facts, lines } = await inspectDicom(at('no-weight'))
  expect(facts.series).toMatchObject([{ modality: 'PT', suv: { missing: ['weight'], values: { dose: 100 } } }])
  expect(lines.join('\n')).toMatch(/Patient Ramp\^Rita \(P1\).*weight missing, dose 100 MBq.*SUV cannot be computed/s)
})

test('the command refuses SUV with the cure, and takes the cure', () => {
  const command = ['convert', at('no-weight'), '--units', 'suv', '--format', 'npy', '--out', at('suv')]
  expect(sinoptic(at(), ...command)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no weight.*--set weight=KG/),
  })
  expect(sinoptic(at(), ...command, '--set', 'weight=heavy').status).toBe(2)
  expect(existsSync(at('suv'))).toBe(false)
  expect(sinoptic(at(), ...command, '--set', 'weight=100').status).toBe(0)
  expect(readFileSync(at('suv/image.npy')).subarray(-4).readFloatLE()).toBeCloseTo(2)
  expect(JSON.parse(readFileSync(at('suv/report.json'), 'utf8')).settings).toMatchObject({ weight: 100, dose: 100 })
})

test.each([['dcmcjpeg'], ['dcmcjpeg', '+ee'], ['dcmcjpls'], ['gdcmconv', '--j2k']])(
  'the built command finds its codec for %s %s',
  (program, ...options) => {
    execFileSync(program, [...options, at('ct/I0'), at(program)])
    const out = at(`from-${program}${options}`)
    expect(sinoptic(at(), 'convert', at(program), '--format', 'npy', '--out', out)).toMatchObject({
      status: 0,
      stdout: `${out}\n`,
    })
  },
)

testWithData('the SUV reference objects give 0.2, 1 and 4', async () => {
  const folder = outsideData('dicom/suv-reference-objects')
  const names = readdirSync(folder).filter((name) => name.startsWith('DRO'))
  expect(names.length).toBeGreaterThan(0)
  for (const name of names) {
    const body = (await suvOf(`${folder}/${name}`)).filter((value) => value > 0.05)
    const [cold, hot] = extremes(body)
    expect(Math.max(Math.abs(cold - 0.2), Math.abs(median(body) - 1), Math.abs(hot - 4)), name).toBeLessThan(0.025)
  }
})
