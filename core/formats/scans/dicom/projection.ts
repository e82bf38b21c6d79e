import type { DataSet } from 'dicom-parser'
import type { Attributes } from '../../../data/result/origin'
import { viewOf } from '../../bytes'
import { isSliceClass } from '../../dicom-basics'
import { attributesOf } from '../../dicom-in/attributes'
import { sequenceItems, type ParsedFile } from '../../dicom-in/data-set'
import type { FileAddress } from '../../dicom-in/file-address'
import { framesOf, type Frame } from '../../dicom-in/frames'
import { codeOf } from '../../dicom-in/values'
import { checkNesting } from '../../limits'
import { ctPdViewOf, isCtPd, type CtPdView } from './ct-pd-tags'

type Elements = DataSet['elements']

/** One view in a DICOM file. Its header holds the keywords below too. */
export interface Projection extends Frame {
  readonly ctPd?: CtPdView
  /** From stored values to intensity, where the file has such a table. */
  readonly toLinear?: { readonly first: number; readonly values: Uint16Array }
}

/** Reads a projection's rescaled values, as its file orders them. */
export type ReadPixels = (projection: Projection) => Promise<Float32Array>

const KEYWORDS = new Set(
  `KVP RescaleSlope RescaleIntercept PatientPosition PatientOrientation PositionerType PositionerPrimaryAngle
  PositionerSecondaryAngle PositionerPrimaryAngleIncrement PositionerPrimaryAngleDirection ColumnAngulation
  DistanceSourceToDetector DistanceSourceToPatient DistanceSourceToIsocenter ImagerPixelSpacing BodyPartThickness
  XRaySourceIsocenterPrimaryAngle FieldOfViewHorizontalFlip PixelIntensityRelationship PixelIntensityRelationshipSign
  GantryAngle RadiationMachineSAD RTImageSID RTImagePosition ImagePlanePixelSpacing XRayImageReceptorTranslation
  XRayImageReceptorAngle ExposureSequence ExposureInuAs ExposureInmAs Exposure AnodeTargetMaterial FilterMaterial
  FilterThicknessMinimum FilterThicknessMaximum`.split(/\s+/),
)

const [SHARED, PER_FRAME] = ['x52009229', 'x52009230']
const LINEARISING = ['x00283000', 'x00289422']
const RADIOGRAPHS = ['XA', 'RF', 'DX', 'MG', 'RTIMAGE']
/** X-ray 3-D angiography, craniofacial and breast tomosynthesis images: slices, under a radiograph's modality. */
const RECONSTRUCTED = /\.5\.1\.4\.1\.1\.13\.1\.[123]$/
const MODALITY = new Set(['Modality'])

function itemsIn({ bytes }: ParsedFile, element?: Elements[string]): Elements[] {
  const opensItem = element && bytes[element.dataOffset] === 0xfe && bytes[element.dataOffset + 1] === 0xff
  return element && (element.items || (opensItem && bytes[element.dataOffset + 3] === 0xe0))
    ? sequenceItems(bytes, element)
    : []
}

/** A functional group's elements at any depth, since writers differ in which sequences they wrap them in. */
function flattened(file: ParsedFile, item: Elements = {}, depth = 0): Elements {
  checkNesting('it', depth)
  const inner = Object.values(item).map((element) => flattened(file, itemsIn(file, element)[0] ?? {}, depth + 1))
  return Object.assign({}, ...inner, item)
}

function linearTable(file: ParsedFile, elements: Elements): Projection['toLinear'] {
  const [table] = LINEARISING.flatMap((tag) => itemsIn(file, elements[tag]))
  const { x00283002: descriptor, x00283006: data, x00289474: purpose } = table ?? {}
  const { bytes, bigEndian } = file
  const towardsLog = purpose && bytes[purpose.dataOffset + 4] === 'O'.charCodeAt(0)
  if (!descriptor || !data || data.length < 4 || towardsLog) return undefined
  const view = viewOf(bytes)
  const short = (at: number) => view.getUint16(at, !bigEndian)
  const values = new Uint16Array(Math.min(data.length >> 1, 2 ** 16)).map((_, at) => short(data.dataOffset + 2 * at))
  return { first: short(descriptor.dataOffset + 2), values }
}

function framesElements(file: ParsedFile): (frame: number) => Elements {
  const common = { ...file.elements, ...flattened(file, itemsIn(file, file.elements[SHARED])[0]) }
  const own = itemsIn(file, file.elements[PER_FRAME])
  return (frame) => (own[frame] ? { ...common, ...flattened(file, own[frame]) } : common)
}

/** CT-PD files are raw data for certain. Radiographs are a scan only where enough of them go round the patient. */
export function projectionKind(file: ParsedFile): 'ct-pd' | 'radiograph' | undefined {
  if (isCtPd(file.elements[PER_FRAME] ? framesElements(file)(0) : file.elements)) return 'ct-pd'
  if (isSliceClass(file.classUid) || RECONSTRUCTED.test(file.classUid ?? '')) return undefined
  return RADIOGRAPHS.includes(codeOf(attributesOf(file, MODALITY).Modality)) ? 'radiograph' : undefined
}

/** The views in a file, from its header alone. The error's message completes "The file was skipped: ...". */
export function projectionsOf(file: ParsedFile, address: FileAddress, fileSize: number): Projection[] {
  const kind = projectionKind(file)
  if (!kind) return []
  const frames = framesOf(file, address, fileSize)
  const elementsOf = framesElements(file)
  const toLinear = kind === 'radiograph' ? linearTable(file, elementsOf(0)) : undefined
  let last: { elements: Elements; attributes: Attributes } | undefined
  return frames.map((frame) => {
    const elements = elementsOf(frame.index)
    if (last?.elements !== elements) last = { elements, attributes: attributesOf({ ...file, elements }, KEYWORDS) }
    const header = { ...frame.header, ...last.attributes }
    const ctPd = kind === 'ct-pd' ? ctPdViewOf(file, elements, frame, frames.length) : undefined
    return { ...frame, header, ctPd, toLinear }
  })
}
