import { InputError } from '../../base/errors'
import { range } from '../../base/numbers'
import type { Attributes } from '../../data/result/origin'
import { BEST_DEFLATE, LIMITS } from '../limits'
import { attributesOf, privateSuvAttributes } from './attributes'
import type { ParsedFile } from './data-set'
import type { FileAddress } from './file-address'
import { frameAttributes } from './functional-groups'
import { lossAttributes } from './loss'
import { planeOf, type Plane } from './plane'
import { numberOf, positiveOf } from './values'

/** One image: a classic file, or one frame of a multi-frame file. */
export interface Frame extends Plane {
  readonly file: FileAddress
  /** From 0, within the file. */
  readonly index: number
  readonly columns: number
  readonly rows: number
  readonly header: Attributes
}

/** All that listing, sorting, scaling and SUV look at. A disc holds many thousands of headers, so no more is kept. */
const KEYWORDS = new Set(
  `SOPClassUID SOPInstanceUID Modality ImageType PatientName PatientID PatientBirthDate PatientSex PatientSize
  PatientWeight StudyInstanceUID StudyDate StudyDescription SeriesInstanceUID SeriesNumber SeriesDescription SeriesDate
  SeriesTime FrameOfReferenceUID InstanceNumber AcquisitionNumber AcquisitionDate AcquisitionTime AcquisitionDateTime
  TimezoneOffsetFromUTC TemporalPositionIdentifier TriggerTime NominalPercentageOfCardiacPhase EchoNumbers ImageComments
  StudyTime AccessionNumber XRayTubeCurrent Exposure WindowCenter WindowWidth CTDIvol CTDIPhantomTypeCodeSequence
  ConvolutionKernel KVP MultienergyCTAcquisition MultienergyCTCharacteristicsSequence MonoenergeticEnergyEquivalent
  ImagePositionPatient ImageOrientationPatient PixelSpacing SliceThickness SpacingBetweenSlices SliceLocation
  GridFrameOffsetVector Rows Columns NumberOfFrames SamplesPerPixel PhotometricInterpretation BitsAllocated BitsStored
  HighBit PixelRepresentation PixelPaddingValue PixelPaddingRangeLimit RescaleSlope RescaleIntercept RescaleType
  LossyImageCompression RealWorldValueMappingSequence SharedFunctionalGroupsSequence PerFrameFunctionalGroupsSequence
  Units SUVType CorrectedImage DecayCorrection DecayCorrected DecayCorrectionDateTime FrameReferenceTime
  ActualFrameDuration DecayFactor RadiopharmaceuticalInformationSequence LossyImageCompressionRatio
  LossyImageCompressionMethod ModalityLUTSequence Manufacturer SeriesType ImageIndex ContentTime ScanOptions
  NominalPercentageOfRespiratoryPhase NominalCardiacTriggerDelayTime ContrastBolusAgent IrradiationEventUID
  DerivationCodeSequence`.split(/\s+/),
)

export const frameCountOf = (header: Attributes): number => Math.floor(positiveOf(header.NumberOfFrames) ?? 1)

function checkPixelsFit(file: ParsedFile, header: Attributes, fileSize: number) {
  const { pixels, deflated } = file
  const [columns, rows, bits] = [header.Columns, header.Rows, header.BitsAllocated].map(positiveOf)
  if (!pixels) throw new InputError('it ends before its pixel data')
  if (!columns || !rows || !bits) throw new InputError('its header gives no image size')
  const count = frameCountOf(header)
  if (columns * rows > LIMITS.dicomPixels || count > Math.min(LIMITS.dicomFrames, fileSize)) {
    throw new InputError(`its header claims ${count} images of ${columns} x ${rows} pixels`)
  }
  if (pixels.hadUndefinedLength) return
  const held = Math.min(pixels.length, deflated ? fileSize * BEST_DEFLATE : fileSize - pixels.dataOffset)
  if (held < (count * columns * rows * bits) / 8) throw new InputError('its pixel data are cut short')
}

/** The images in a file, from its header alone. The error's message completes "The file was skipped: ...". */
export function framesOf(file: ParsedFile, address: FileAddress, fileSize: number): Frame[] {
  const stated = attributesOf(file, KEYWORDS)
  const whole = { ...stated, ...privateSuvAttributes(file), ...lossAttributes(file, stated) }
  checkPixelsFit(file, whole, fileSize)
  const attributesFor = frameAttributes(whole)
  const firstPosition = attributesFor(0).ImagePositionPatient
  return range(frameCountOf(whole)).map((index) => {
    const header = attributesFor(index)
    if ([header.RescaleSlope, header.RescaleIntercept].some((v) => v !== undefined && numberOf(v) === undefined)) {
      throw new InputError('its rescale slope or intercept is not a number')
    }
    if (header.RescaleSlope === 0)
      throw new InputError('its rescale slope is 0, which would give every pixel one value')
    const plane = planeOf(header, header.ImagePositionPatient === firstPosition ? index : 0)
    return { ...plane, file: address, index, columns: Number(header.Columns), rows: Number(header.Rows), header }
  })
}
