import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { imageDoubts } from '../../../../core/formats/dicom-in/suv/doubts'
import { suvFactors } from '../../../../core/formats/dicom-in/suv/factors'
import { scanStartAttributes } from '../../../../core/formats/dicom-in/suv/timing'

const [HALF_LIFE, BED] = [6586.2, 240]
const decayed = (seconds) => 0.5 ** (seconds / HALF_LIFE)
/** Summed second by second. */
const meanOverBed = (bed) => range(BED).reduce((total, t) => total + decayed(BED * bed + t + 0.5), 0) / BED
/** 350 MBq in 70 kg, an hour before the scan at 11:00. */
const RIGHT = 70_000 / (350e6 * decayed(3600))
const startOf = (bed) => `11${String(4 * bed).padStart(2, '0')}00`

function beds(changes = () => ({}), drug = {}) {
  return range(6).map((bed) => ({
    ...{ Modality: 'PT', Manufacturer: 'GE MEDICAL SYSTEMS', Units: 'BQML', RescaleSlope: 1, DecayCorrection: 'START' },
    ...{ PatientWeight: 70, SeriesDate: '20250102', SeriesTime: '110000', AcquisitionDate: '20250102' },
    ...{ AcquisitionTime: startOf(bed), ActualFrameDuration: 1000 * BED, FrameReferenceTime: 1000 * BED * bed },
    DecayFactor: 1 / meanOverBed(bed),
    RadiopharmaceuticalInformationSequence: [
      {
        ...{ RadionuclideTotalDose: 350e6, RadionuclideHalfLife: HALF_LIFE, RadiopharmaceuticalStartTime: '100000' },
        ...{ RadiopharmaceuticalStartDateTime: '20250102100000', ...drug },
      },
    ],
    ...changes(bed),
  }))
}

const all = (changes) => beds(() => changes)
const given = (drug) => beds(undefined, drug)
const injected = (dateTime) => given({ RadiopharmaceuticalStartDateTime: dateTime })
const FLUORINE = { RadionuclideCodeSequence: [{ CodeMeaning: '^18^Fluorine' }] }
const LATER = { SeriesTime: '130000' }
const ONE_START = { AcquisitionTime: '110000' }
const SIEMENS = (bed) => ({ Manufacturer: 'SIEMENS', FrameReferenceTime: 1000 * (BED * bed + 119.7) })

test.each(
  Object.entries({
    'a sound header': [beds()],
    'one start for all beds': [all(ONE_START)],
    'the later beds alone': [beds().slice(3)],
    'the later beds alone, with one start': [all(ONE_START).slice(3)],
    'saved later': [all(LATER), /series time.*13:00:00.*contradicts/],
    'saved later, with one start': [all({ ...LATER, ...ONE_START }), /series time/],
    'saved later, with one start and no frame times': [
      all({ ...LATER, ...ONE_START, FrameReferenceTime: undefined }),
      /series time/,
    ],
    'saved later, with no decay factor': [all({ ...LATER, DecayFactor: 1 }).slice(2), /series time/],
    'saved later by Siemens': [beds((bed) => ({ ...LATER, ...SIEMENS(bed), DecayFactor: 1 })).slice(2), /series time/],
    'saved later, with nothing but acquisition times': [
      all({ ...LATER, DecayFactor: 1, FrameReferenceTime: 0 }),
      /series time/,
    ],
    'saved the next morning': [all({ SeriesDate: '20250103', SeriesTime: '080000' }), /series time/],
    'opened before the scan': [all({ SeriesTime: '104500' }), /series time.*10:45:00/],
    'a series dated a day early': [all({ SeriesDate: '20250101' }), /series time/],
    'a private time that was not shifted': [all({ GeScanDateTime: '20190607110000' }), /GE's scan time/],
    'decay factors that the stated times contradict': [
      beds((bed) => ({ DecayFactor: 1 / meanOverBed(bed + 5), GeScanDateTime: '20250102110000' })),
      /decay factor/,
    ],
    'an injection in UTC': [injected('20250102090000+0000'), /two injection times/],
    'an injection dated a day early': [injected('20250101100000'), /injection's date/],
    'an injection stamped after the scan': [injected('20250102114000'), /two injection times/],
    'a dose in kBq': [given({ RadionuclideTotalDose: 350e3 }), /in kBq/],
    'a half-life in minutes': [given({ RadionuclideHalfLife: HALF_LIFE / 60 }), /in minutes/],
    'the half-life of another nuclide': [given({ ...FLUORINE, RadionuclideHalfLife: 4062 }), /bear out F-18/],
    'no half-life': [given({ ...FLUORINE, RadionuclideHalfLife: undefined }), /F-18/],
  }),
)('%s gives the right SUV', (_, [headers, said]) => {
  const { factors, inputs } = suvFactors(headers)
  for (const factor of factors) expect(factor / RIGHT).toBeCloseTo(1, 3)
  expect(inputs.assumed).toEqual(said ? [expect.stringMatching(said)] : [])
})

test('one time point of a series that was saved later takes the start that they all share', () => {
  const headers = all({ ...LATER, ...ONE_START })
  expect(suvFactors([{ ...headers[4], ...scanStartAttributes(headers) }]).factors[0] / RIGHT).toBeCloseTo(1, 3)
})

test('images that are corrected to the injection, but say START, are not decayed twice', () => {
  const { factors, inputs } = suvFactors(
    beds((bed) => ({ DecayFactor: 1 / meanOverBed(bed + 15), FrameReferenceTime: undefined })),
  )
  expect(factors[0] / (70_000 / 350e6)).toBeCloseTo(1, 3)
  expect(inputs.assumed.join()).toMatch(/corrected to the injection/)
})

test('uncorrected beds that share one start are each decayed to their own time', () => {
  const { factors } = suvFactors(all({ ...ONE_START, DecayCorrection: 'NONE', DecayFactor: undefined }))
  expect((factors[5] * meanOverBed(5)) / RIGHT).toBeCloseTo(1, 3)
})

test('beds after midnight that keep the date before it', () => {
  const night = (bed) => ({
    SeriesTime: '235200',
    AcquisitionTime: ['235200', '235600', '000000', '000400', '000800', '001200'][bed],
  })
  const headers = beds(night, { RadiopharmaceuticalStartTime: '225200', RadiopharmaceuticalStartDateTime: undefined })
  expect(suvFactors(headers).factors[5] / RIGHT).toBeCloseTo(1, 3)
})

test.each([
  [given({ RadionuclideTotalDose: 9.5 }), /mCi, it is 351.5 MBq/],
  [given({ RadionuclideTotalDose: 350e9 }), /dose.*unusual/],
  [all({ PatientWeight: 700 }), /700 kg.*not plausible/],
  [given({ RadiopharmaceuticalStartTime: '000000', RadiopharmaceuticalStartDateTime: undefined }), /11 h before/],
  [
    given({ RadiopharmaceuticalStartTime: '110000', RadiopharmaceuticalStartDateTime: undefined }),
    /at the start of the scan/,
  ],
  [
    given({ RadiopharmaceuticalStartTime: undefined, RadiopharmaceuticalStartDateTime: '20250102090000+0000' }),
    /time zone/,
  ],
  [all({ DecayCorrection: 'ADMIN' }), /60 min after the injection/],
  [all({ DecayCorrection: 'NONE' }), /decay factor shows a correction/],
  [beds((bed) => ({ DecayFactor: 1.5 ** bed + 0.1 })), /decay factors do not fit/],
  [beds((bed) => ({ PatientWeight: 70 + bed })), /disagree on the weight/],
  [all({ Units: 'CNTS', PhilipsActivityScale: 1, PhilipsSuvScale: RIGHT / 1.2 }), /20% from Philips/],
])('doubt %# is named', (headers, said) => {
  expect(suvFactors(headers).inputs.assumed.join()).toMatch(said)
})

test('the image is checked against the dose', () => {
  const tenLitres = (suv) => imageDoubts(new Float32Array(10).fill(suv), { voxel: [100, 100, 100] }, 70)
  expect(tenLitres(1)).toEqual([])
  expect(tenLitres(21).join()).toMatch(/3 times the activity/)
  expect(tenLitres(0.001).join()).toMatch(/typical SUV of 0.001/)
})
