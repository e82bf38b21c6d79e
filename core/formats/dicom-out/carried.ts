import type { Attributes } from '../../data/result/origin'
import { listOf } from '../dicom-in/values'

// Only what is named here passes from a source's header into a derived series.

const list = (keywords: string): string[] => keywords.trim().split(/\s+/)

/** What the Basic Application Level Confidentiality Profile removes, empties or replaces, with all free text. */
const PERSONAL = {
  study: list(`
    PatientName PatientID IssuerOfPatientID OtherPatientIDsSequence PatientBirthDate PatientSex PatientAge PatientSize
    PatientWeight StudyInstanceUID StudyDate StudyTime StudyID StudyDescription AccessionNumber ReferringPhysicianName
    IssuerOfAccessionNumberSequence ProcedureCodeSequence RequestAttributesSequence InstitutionName
    InstitutionalDepartmentName FrameOfReferenceUID PositionReferenceIndicator AcquisitionDate AcquisitionTime
    TimezoneOffsetFromUTC`),
  ct: list('ContrastBolusAgent ContrastBolusStartTime ContrastBolusStopTime'),
  pet: list('SeriesDate SeriesTime'),
  nested: list(`
    PatientID IssuerOfPatientID TypeOfPatientID LocalNamespaceEntityID UniversalEntityID UniversalEntityIDType
    RadiopharmaceuticalStartTime RadiopharmaceuticalStartDateTime RadiopharmaceuticalStopTime
    RadiopharmaceuticalStopDateTime XRaySourceID XRayDetectorID SourceStartDateTime SourceEndDateTime
    AccessionNumber RequestedProcedureID RequestedProcedureDescription RequestedProcedureCodeSequence
    ScheduledProcedureStepID ScheduledProcedureStepDescription ScheduledProtocolCodeSequence`),
}

const TECHNICAL = {
  study: list(`
    PatientPosition BodyPartExamined Laterality ImageLaterality QualityControlSubject BurnedInAnnotation
    LossyImageCompression LossyImageCompressionRatio LossyImageCompressionMethod`),
  ct: list(`
    KVP AcquisitionNumber ContrastBolusRoute ContrastBolusVolume ContrastBolusTotalDose ContrastBolusIngredient
    ContrastBolusIngredientConcentration`),
  exposure: list(`
    DataCollectionDiameter DistanceSourceToDetector DistanceSourceToPatient TableHeight RotationDirection ExposureTime
    XRayTubeCurrent Exposure FilterType FocalSpots RevolutionTime SingleCollimationWidth TotalCollimationWidth
    SpiralPitchFactor`),
  pet: list(`
    CountsSource CorrectedImage DecayCorrection CollimatorType RandomsCorrectionMethod DoseCalibrationFactor
    RadiopharmaceuticalInformationSequence FrameReferenceTime ActualFrameDuration DecayFactor`),
  nested: list(`
    CodeValue CodingSchemeDesignator CodingSchemeVersion CodeMeaning Radiopharmaceutical RadiopharmaceuticalVolume
    RadiopharmaceuticalRoute RadiopharmaceuticalCodeSequence RadionuclideCodeSequence RadionuclideTotalDose
    RadionuclideHalfLife RadionuclidePositronFraction MultienergyCTXRaySourceSequence XRaySourceIndex
    MultienergySourceTechnique SwitchingPhaseNumber MultienergyCTXRayDetectorSequence XRayDetectorIndex
    MultienergyDetectorType NominalMinEnergy NominalMaxEnergy EffectiveBinEnergy MultienergyCTPathSequence
    MultienergyCTPathIndex ReferencedXRaySourceIndex ReferencedXRayDetectorIndex ReferencedPathIndex CTExposureSequence
    ExposureTimeInms XRayTubeCurrentInmA ExposureInmAs ExposureModulationType CTDIvol CTDIPhantomTypeCodeSequence
    CTXRayDetailsSequence KVP FocalSpots FilterType FilterMaterial CTAcquisitionDetailsSequence RotationDirection
    RevolutionTime SingleCollimationWidth TotalCollimationWidth TableHeight GantryDetectorTilt DataCollectionDiameter
    CTGeometrySequence DistanceSourceToDetector DistanceSourceToDataCollectionCenter`),
}

/** Not carried as they are, but read to fill in others. */
const CONSULTED = list(`
  ImageType Units SUVType DecayCorrected RescaleType WindowCenter WindowWidth ImagePositionPatient
  MultienergyCTAcquisitionSequence`)

export const CARRIED = {
  study: [...PERSONAL.study, ...TECHNICAL.study],
  ct: [...PERSONAL.ct, ...TECHNICAL.ct],
  exposure: TECHNICAL.exposure,
  pet: [...PERSONAL.pet, ...TECHNICAL.pet],
  nested: [...PERSONAL.nested, ...TECHNICAL.nested],
}

export const IMPERSONAL = [...Object.values(TECHNICAL).flat(), ...CONSULTED]

/** The attributes named in `keywords` that have a value. Inside sequences, those named in `nested`. */
export function pick(source: Attributes, keywords: readonly string[], nested = CARRIED.nested): Attributes {
  const present = keywords.filter((keyword) => listOf(source[keyword]).some((entry) => entry !== ''))
  return Object.fromEntries(
    present.map((keyword) => {
      const value = source[keyword]
      if (typeof value !== 'object') return [keyword, value]
      return [keyword, value.map((entry) => (typeof entry === 'object' ? pick(entry, nested, nested) : entry))]
    }),
  )
}

/** Attributes that must be present even when unknown. */
export const empty = (keywords: string): Attributes => Object.fromEntries(list(keywords).map((key) => [key, '']))
