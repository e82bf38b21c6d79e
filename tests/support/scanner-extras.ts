import { join } from 'node:path'
import { range } from '../../core/base/numbers'

// What a scanner stores beside the slices of Ramp^Rita's study, for `writeDicom`.

const STUDY = { PatientName: 'Ramp^Rita', PatientID: 'P1', StudyInstanceUID: '1.2.3.1', StudyDate: '20240305' }

/** A colour page of (200, 100, 50), a grey one of another size at a fifth of its window, and a planar colour one. */
export function summaryPages(folder: string) {
  const page = (number: number, changes, pixels: number[]) => ({
    path: join(folder, `page-${number}`),
    pixels,
    attributes: {
      ...{ ...STUDY, SOPClassUID: '1.2.840.10008.5.1.4.1.1.7', SOPInstanceUID: `1.2.3.8.${number}`, Modality: 'CT' },
      ...{ SeriesInstanceUID: '1.2.3.8', SeriesDescription: 'Exam Summary', SeriesNumber: 401, InstanceNumber: number },
      ...{ Rows: 4, Columns: 6, BitsAllocated: 8, BitsStored: 8, HighBit: 7, PixelRepresentation: 0 },
      ...{ SamplesPerPixel: 3, PhotometricInterpretation: 'RGB', PlanarConfiguration: 0, ...changes },
    },
  })
  const grey = {
    ...{ Columns: 4, SamplesPerPixel: 1, PhotometricInterpretation: 'MONOCHROME2', PlanarConfiguration: null },
    ...{ WindowWidth: 100, WindowCenter: 50 },
    ...{ ImagePositionPatient: [0, 0, 0], ImageOrientationPatient: [1, 0, 0, 0, 1, 0] },
  }
  return [
    page(
      1,
      {},
      range(72).map((at) => [200, 100, 50][at % 3]),
    ),
    page(2, grey, range(16).fill(20)),
    page(
      3,
      { PlanarConfiguration: 1 },
      range(72).map((at) => [10, 20, 30][Math.floor(at / 24)]),
    ),
  ]
}

/** Of a localizer, 1.2.3.7.1, and a head scan, 1.2.3.7.2, laid out as DICOM's template 10011. */
export function doseReport(folder: string, StudyInstanceUID = STUDY.StudyInstanceUID) {
  const code = (CodeValue: string) => [{ CodeValue, CodingSchemeDesignator: 'DCM' }]
  const item = (name: string, content) => ({ ConceptNameCodeSequence: code(name), ...content })
  const figure = (name: string, NumericValue: number) => item(name, { MeasuredValueSequence: [{ NumericValue }] })
  const group = (name: string, ...ContentSequence) => item(name, { ContentSequence })
  const event = (UID: string, ctdiVol: number, dlp: number) =>
    group(
      '113819',
      item('113769', { UID }),
      group(
        '113829',
        figure('113830', ctdiVol),
        item('113835', { ConceptCodeSequence: code('113690') }),
        figure('113838', dlp),
      ),
    )
  return {
    path: join(folder, 'report'),
    attributes: {
      ...{ ...STUDY, StudyInstanceUID, SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.67', SOPInstanceUID: '1.2.3.9.1' },
      ...{ Modality: 'SR', SeriesInstanceUID: '1.2.3.9' },
      ContentSequence: [
        group('113811', figure('113813', 125)),
        event('1.2.3.7.1', 0.2, 5),
        event('1.2.3.7.2', 41.5, 120),
      ],
    },
  }
}
