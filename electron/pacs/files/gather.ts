import { readFile } from 'node:fs/promises'
import { InputError } from '../../../core/base/errors'
import { isSliceClass } from '../../../core/formats/dicom-basics'
import { causeOf } from '../../../core/formats/dicom-in/file-address'
import { firstElement, SNIFF_BYTES } from '../../../core/formats/dicom-in/sniff'
import { filesUnder, isDicomdir, isLitter, readStart } from '../../dicom/walk'
import type { Instance, Patient } from '../pacs'
import { isUid, parseDicomFile, type DicomFile } from './dicom-file'
import { patientOf, seriesNameOf } from './patient'

const DICOMDIR = '1.2.840.10008.1.3.10'
const PIXEL_TAGS = [0x7fe00008, 0x7fe00009, 0x7fe00010, 0x00287fe0]
/** Slices, and whatever has Rows, must have pixels; spectroscopy has its own data. */
const isImage = ({ classUid, elements }: DicomFile) =>
  isSliceClass(classUid) ||
  (elements.some(({ tag }) => tag === 0x00280010) && !elements.some(({ tag }) => tag === 0x56000020))

export interface Gathered {
  readonly instances: readonly (Instance & Patient & { readonly series?: string })[]
  /** Files that cannot be sent, each with its reason. */
  readonly damaged: readonly string[]
}

const startsLikeDicom = (path: string) => firstElement(readStart(path, SNIFF_BYTES)) !== undefined

/** Nothing that the user cannot see is sent. */
const skips = (name: string) => name.startsWith('.') || isLitter(name)

/** Undefined for litter. */
export async function readInstance(path: string): Promise<DicomFile | undefined> {
  const file = startsLikeDicom(path) ? parseDicomFile(await readFile(path)) : undefined
  if (!file && /\.dcm$/i.test(path)) throw new InputError('it is not a DICOM file')
  if (!file || file.classUid === DICOMDIR) return undefined
  return checkedInstance(file)
}

export function checkedInstance(file: DicomFile): DicomFile {
  if (![file.classUid, file.instanceUid, file.syntax].every(isUid))
    throw new InputError('it has no valid SOP class, instance or syntax UID')
  if (isImage(file) && !file.elements.some(({ tag }) => PIXEL_TAGS.includes(tag)))
    throw new InputError('it ends before its pixel data')
  return file
}

/** Finds the DICOM files at any depth. Reads one at a time, and sends nothing. */
export async function gatherInstances(input: string): Promise<Gathered> {
  const found = new Map<string, Gathered['instances'][number]>()
  const damaged: string[] = []
  function onFailure(path: string, error: unknown): void {
    if (path === input) throw new InputError(`Cannot send ${input}: ${causeOf(error)}.`)
    damaged.push(`${path}: ${causeOf(error)}`)
  }
  async function take(path: string): Promise<void> {
    const file = !isDicomdir(path) && (await readInstance(path))
    if (!file) return
    const { classUid, instanceUid, syntax } = file
    const [patient, twin] = [patientOf(file), found.get(instanceUid)]
    if (!twin) found.set(instanceUid, { path, classUid, instanceUid, syntax, ...patient, series: seriesNameOf(file) })
    else if (twin.syntax === syntax && !(await readInstance(twin.path))?.body.equals(file.body)) {
      throw new InputError(`it has the instance UID of ${twin.path}, but other content`)
    }
  }
  for (const path of filesUnder(input, { skips, onFailure, visited: new Set() }))
    await take(path).catch((error: unknown) => onFailure(path, error))
  if (found.size === 0) {
    throw new InputError(
      [`${input} holds no DICOM files that can be sent. Write results with --format dicom.`, ...damaged].join('\n'),
    )
  }
  return { instances: [...found.values()], damaged }
}
