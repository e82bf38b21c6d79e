import { expect, test } from 'vitest'
import { suvFactors, suvInputs } from '../../../../core/formats/dicom-in/suv/factors'

const HALF_LIFE = 6586.2

function header(changes = {}, drug = {}) {
  return {
    Modality: 'PT',
    Units: 'BQML',
    RescaleSlope: 1,
    DecayCorrection: 'START',
    PatientWeight: 70,
    PatientSize: 1.75,
    PatientSex: 'M',
    SeriesDate: '20250101',
    SeriesTime: '110000',
    AcquisitionDate: '20250101',
    AcquisitionTime: '110000',
    ActualFrameDuration: 600_000,
    RadiopharmaceuticalInformationSequence: [
      {
        RadionuclideTotalDose: 350e6,
        RadionuclideHalfLife: HALF_LIFE,
        RadiopharmaceuticalStartTime: '100000.00',
        ...drug,
      },
    ],
    ...changes,
  }
}

const after = (seconds) => 70_000 / (350e6 * 0.5 ** (seconds / HALF_LIFE))

/** The activity's mean over a ten-minute frame, by summing, as a share of that at its start. */
const meanOverFrame =
  Array.from({ length: 600 }, (_, t) => 0.5 ** ((t + 0.5) / HALF_LIFE)).reduce((a, b) => a + b) / 600

const lateSeries = { SeriesTime: '120000', AcquisitionTime: '110500' }
const afterMidnight = {
  SeriesDate: '20250102',
  AcquisitionDate: '20250102',
  SeriesTime: '003000',
  AcquisitionTime: '003000',
}
const dateTime = (text) => ({ RadiopharmaceuticalStartTime: undefined, RadiopharmaceuticalStartDateTime: text })
const mass = (SUVType, PatientSex) => header({ Units: 'GML', SUVType, PatientSex })
const enhanced = {
  Units: undefined,
  DecayCorrection: undefined,
  DecayCorrected: 'YES',
  DecayCorrectionDateTime: '20250101103000',
  RealWorldValueMappingSequence: [{ MeasurementUnitsCodeSequence: [{ CodeValue: 'Bq/ml' }] }],
}

test.each([
  ['Bq/ml at the series time', header({ AcquisitionTime: '112000' }), after(3600)],
  ['ADMIN', header({ DecayCorrection: 'ADMIN' }, { RadiopharmaceuticalStartTime: undefined }), after(0)],
  ['NONE', header({ DecayCorrection: 'NONE' }), after(3600) / meanOverFrame],
  ['a late series time, with GE’s', header({ ...lateSeries, GeScanDateTime: '20250101105000.00' }), after(3000)],
  ['a late series time', header({ ...lateSeries, FrameReferenceTime: 500_000 }), after(3400) / meanOverFrame],
  ['a weight in grams', header({ PatientWeight: 70_000 }), after(3600)],
  ['a dose in MBq', header({}, { RadionuclideTotalDose: 350 }), after(3600)],
  ['an injection date and time', header({}, dateTime('20241231220000')), after(13 * 3600)],
  [
    'an injection in another time zone',
    header({ TimezoneOffsetFromUTC: '+0100' }, dateTime('20250101090000+0000')),
    after(3600),
  ],
  ['a shifted injection date', header({}, dateTime('19990505100000')), after(3600)],
  ['a bare time before midnight', header(afterMidnight, { RadiopharmaceuticalStartTime: '233000' }), after(3600)],
  ['a time before midnight with the scan’s date', header(afterMidnight, dateTime('20250102233000')), after(3600)],
  ['a dynamic scan that starts first', header({}, { RadiopharmaceuticalStartTime: '110020' }), after(-20)],
  ['Enhanced PET', header(enhanced, { RadionuclideTotalDose: 350 }), after(1800)],
  ['GML with no type', header({ Units: 'GML', PatientWeight: undefined }), 1],
  ['LBM, male', mass('LBM', 'M'), 70 / 57.8],
  ['LBM, female', mass('LBM', 'F'), 70 / 51.22],
  ['LBMJAMES128, male', mass('LBMJAMES128', 'M'), 70 / 56.52],
  ['LBMJAMES128, female', mass('LBMJAMES128', 'F'), 70 / 51.22],
  ['LBMJANMA, male', mass('LBMJANMA', 'M'), 70 / 55.85711],
  ['LBMJANMA, female', mass('LBMJANMA', 'F'), 70 / 45.19701],
  ['IBW, male', mass('IBW', 'M'), 70 / 72.38],
  ['IBW, other', mass('IBW', 'O'), 70 / 69.405],
  ['CM2ML', header({ Units: 'CM2ML' }), 70_000 / 18_481.4],
  ['Philips SUV', header({ Units: 'CNTS', PhilipsSuvScale: 0.0005, PhilipsActivityScale: 2 }), 0.0005],
  ['Philips activity', header({ Units: 'CNTS', PhilipsSuvScale: 0, PhilipsActivityScale: 2 }), 2 * after(3600)],
])('%s', (_, slice, expected) => {
  expect(suvFactors([slice]).factors[0] / expected).toBeCloseTo(1, 4)
})

test('with no decay correction each bed position has its own factor', () => {
  const { factors } = suvFactors(
    ['110000', '111000'].map((AcquisitionTime) => header({ DecayCorrection: 'NONE', AcquisitionTime })),
  )
  expect(factors[1] / factors[0]).toBeCloseTo(2 ** (600 / HALF_LIFE), 6)
})

test.each([
  [header({ PatientWeight: 0 }, { RadionuclideTotalDose: undefined }), /no weight, dose/, ['weight', 'dose']],
  [mass('LBM', undefined), /no sex/, ['sex']],
  [header({ Units: 'PROPCPS' }), /PROPCPS/, []],
  [header({ Units: 'CNTS', PhilipsSuvScale: 0 }), /counts/, []],
  [header({ DecayCorrection: undefined }), /Decay Correction/, []],
  [header({ SeriesTime: undefined, AcquisitionTime: undefined }), /series or acquisition time/, []],
  [header({ Units: 'GML', SUVType: 'LBM', PatientWeight: 400 }), /not plausible/, []],
])('refusal %#', (slice, reason, missing) => {
  expect(suvFactors([slice])).toEqual({
    inputs: expect.objectContaining({ refusal: expect.stringMatching(reason), missing }),
  })
})

test('the user’s values replace the header’s, and assumptions are shown', () => {
  const given = { weight: 35, dose: 700, injectionTime: '10:30', halfLife: HALF_LIFE / 2 }
  expect(suvFactors([header()], given).factors[0] / after(3600)).toBeCloseTo(1 / 4, 6)
  expect(suvInputs([header({ PatientWeight: 70_000 })])).toMatchObject({
    values: { weight: 70, dose: 350, injectionTime: '2025-01-01 10:00:00' },
    assumed: [expect.stringMatching(/grams/)],
  })
  expect(suvInputs([mass('BW', 'M')], { weight: 80 }).assumed).toEqual([expect.stringMatching(/no use.*weight/)])
  expect(() => suvInputs([header()], { injectionTime: 'noon' })).toThrow(/injectionTime must be/)
})
