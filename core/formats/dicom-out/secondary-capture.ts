import { range } from '../../base/numbers'
import type { Attributes } from '../../data/result/origin'
import type { Quantity, ResultMap } from '../../data/result/result'
import { unpackedColours } from '../../data/review/capture'
import { positionOf } from '../../geometry/grid'
import { textOf } from '../dicom-in/values'
import type { Context } from './context'
import { elementsOf, encodeFile } from './encode'
import { seriesDescription, type DicomSeries } from './series'

const SECONDARY_CAPTURE_STORAGE = '1.2.840.10008.5.1.4.1.1.7'

/** A map of colour pictures as 8-bit RGB. Slices keep their place in the patient, so that a PACS can link them. */
export function captureSeriesOf(
  map: ResultMap,
  { content, legend }: Extract<Quantity, { kind: 'capture' }>,
  study: Attributes,
  context: Context,
  newUid: () => string,
): DicomSeries {
  const { grid, axes, values } = map
  const [columns, rows, count] = grid.size
  const isPlaced = content === 'fusion' || content === 'overlay'
  const [seriesUid, instanceUids] = [newUid(), range(count).map(newUid)]
  const shared: Attributes = {
    ...study,
    ...{ SeriesInstanceUID: seriesUid, SeriesDescription: seriesDescription(map, context) },
    ...{ Modality: 'OT', ConversionType: 'WSD', ImageType: ['DERIVED', 'SECONDARY'], PatientOrientation: '' },
    DerivationDescription: [...context.result.derivation].slice(0, 800).join(''),
    // It may quote the names of measurements, which are free text.
    ImageComments: (!context.deidentified && legend) || undefined,
    BurnedInAnnotation: content === 'key' ? 'YES' : study.BurnedInAnnotation,
    PatientPosition: undefined,
    ...(isPlaced
      ? { ImageOrientationPatient: [...axes[0], ...axes[1]], PixelSpacing: [grid.voxel[1], grid.voxel[0]] }
      : { FrameOfReferenceUID: undefined, PositionReferenceIndicator: undefined }),
    ...{ Rows: rows, Columns: columns, SamplesPerPixel: 3, PhotometricInterpretation: 'RGB', PlanarConfiguration: 0 },
    ...{ BitsAllocated: 8, BitsStored: 8, HighBit: 7, PixelRepresentation: 0 },
  }
  const SpecificCharacterSet = /[^ -~]/.test(JSON.stringify(shared)) ? 'ISO_IR 192' : undefined
  const elements = elementsOf({ ...shared, SpecificCharacterSet })
  return {
    ...{ studyUid: textOf(study.StudyInstanceUID), seriesUid, count },
    *instances() {
      for (const [index, instanceUid] of instanceUids.entries()) {
        const place = isPlaced && {
          ImagePositionPatient: positionOf(map, [0, 0, index]),
          SliceThickness: grid.voxel[2],
        }
        const own = elementsOf({ InstanceNumber: index + 1, ...place })
        const rgb = unpackedColours(values.subarray(index * rows * columns, (index + 1) * rows * columns), 3)
        // A value's length is even.
        const pixels = new Uint8Array(rgb.length + (rgb.length % 2))
        pixels.set(rgb)
        const uids = { classUid: SECONDARY_CAPTURE_STORAGE, instanceUid }
        yield { ...uids, bytes: encodeFile(uids, [...elements, ...own], pixels) }
      }
    },
  }
}
