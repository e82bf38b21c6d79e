import { InputError } from '../../base/errors'
import { extremes, rounded } from '../../base/numbers'
import type { Acquisition } from '../../data/pet/acquisition'
import { attenuationOfCt, attenuationOfMap } from '../../data/pet/map-values'
import { inPatient } from '../../data/pet/placement'
import type { PetScan } from '../../data/pet/scan'
import type { Origin } from '../../data/result/origin'
import type { Volume } from '../../geometry/grid'
import type { Vec3 } from '../../geometry/vector'
import type { EnergyImage } from '../../methods/spectral/decompose/energy-image'
import { CARRIED, pick } from '../dicom-out/carried'
import type { Files } from '../files'
import { withCouch } from './couch-map'
import { imageOf } from './image-file'
import { Header } from './interfile'
import { isInterfile } from './recognise'

/** Opens DICOM, NIfTI or NRRD. */
export type OpenImage = (path: string) => Promise<EnergyImage>

interface Request {
  readonly files: Files
  readonly openImage: OpenImage
  readonly map?: string
  readonly couch?: string
  readonly ct?: string
  readonly isocentre?: Vec3
  readonly acquisition: Acquisition
  /** Checks the bed position in a map's header. */
  ofThisBed(header: Header): Header
  warn(sentence: string): void
}

type Placed = Pick<PetScan, 'isocentre' | 'ctSeries'> & {
  readonly attenuation?: { readonly kind: 'map' | 'ct'; readonly volume: Volume }
  readonly origin?: Origin
}

const USUAL_KVP = 120

async function placedImage(path: string, { openImage, warn }: Request): Promise<EnergyImage> {
  const image = await openImage(path)
  if (image.unplaced) throw new InputError(`${path} does not give its voxel size. Use Interfile, DICOM, NIfTI or NRRD.`)
  image.warnings?.forEach(warn)
  return image
}

async function fromCt(path: string, request: Request): Promise<Placed> {
  const { grid, axes, values, unit, kVp, origin } = await placedImage(path, request)
  const { warn, isocentre = grid.centre, acquisition } = request
  if (unit ? unit !== 'HU' : extremes(values)[0] > -200)
    throw new InputError(
      `${path} is not a CT image in HU. Name a map of attenuation at 511 keV under "attenuationMap".`,
    )
  if (!kVp) warn(`The CT does not give its tube voltage. Bone is converted as for ${USUAL_KVP} kV.`)
  if (!request.isocentre) {
    warn(
      `The middle of the CT (${isocentre.map((mm) => rounded(mm)).join(', ')} mm) is taken as the centre of the PET scanner. If it is not, give "isocentre" in the scan file.`,
    )
  }
  const [ofCt, ofPet = 'HFS'] = [origin?.attributes.PatientPosition, acquisition.position]
  if (ofCt && ofCt !== ofPet)
    warn(
      `The patient lies ${String(ofCt)} in the CT but ${ofPet} in the PET scan. If that is wrong, give "patientPosition" in the scan file.`,
    )
  return {
    attenuation: { kind: 'ct', volume: { grid, axes, values: attenuationOfCt(values, kVp ?? USUAL_KVP) } },
    isocentre,
    ctSeries: origin && path,
    origin: origin && { attributes: pick(origin.attributes, CARRIED.study) },
  }
}

async function mapAt(path: string, isocentre: Vec3, request: Request): Promise<Volume> {
  const { files, acquisition, ofThisBed, warn } = request
  if (!files.list(path) && isInterfile(files.open(path))) {
    const { grid, values } = imageOf(ofThisBed(new Header(files, files.open(path))))
    return { ...inPatient(grid, { acquisition, isocentre }), values: attenuationOfMap(values, '1/cm', path, warn) }
  }
  const { grid, axes, values, unit } = await placedImage(path, request)
  return { grid, axes, values: attenuationOfMap(values, unit === '1/mm' ? unit : undefined, path, warn) }
}

/** The attenuation that a scan file names as images, and where that puts the scanner in the patient. */
export async function readAttenuation(request: Request): Promise<Placed> {
  const { map, couch, ct, warn, isocentre = [0, 0, 0] } = request
  const placed: Placed = ct
    ? await fromCt(ct, request)
    : { isocentre, attenuation: map ? { kind: 'map', volume: await mapAt(map, isocentre, request) } : undefined }
  if (!couch || !placed.attenuation) return placed
  const volume = withCouch(placed.attenuation.volume, await mapAt(couch, placed.isocentre, request), couch, warn)
  return { ...placed, attenuation: { ...placed.attenuation, volume } }
}
