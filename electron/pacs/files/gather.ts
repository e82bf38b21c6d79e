import { open, readdir, readFile, realpath, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { InputError, messageOf } from '../../../core/errors'
import { firstElement, SNIFF_BYTES } from '../../../core/formats/dicom-in/sniff'
import type { Instance, Patient } from '../pacs'
import { isUid, parseDicomFile, type DicomFile } from './dicom-file'
import { patientOf } from './patient'

const DICOMDIR = '1.2.840.10008.1.3.10'
const LITTER = /^(\.|__MACOSX$)/
const PIXEL_TAGS = [0x7fe00008, 0x7fe00009, 0x7fe00010, 0x00287fe0]
/** CT and PET, their Enhanced forms, and whatever has Rows, must have pixels; spectroscopy has its own data. */
const isImage = ({ classUid, elements }: DicomFile) =>
  /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(2|128|130)(\.\d)?$/.test(classUid) ||
  (elements.some(({ tag }) => tag === 0x00280010) && !elements.some(({ tag }) => tag === 0x56000020))

export interface Gathered {
  readonly instances: readonly (Instance & Patient)[]
  /** Files that cannot be sent, each with its reason. */
  readonly damaged: readonly string[]
}

async function startsLikeDicom(path: string): Promise<boolean> {
  const handle = await open(path)
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(SNIFF_BYTES), 0, SNIFF_BYTES, 0)
    return firstElement(buffer.subarray(0, bytesRead)) !== undefined
  } finally {
    await handle.close()
  }
}

/** Undefined for litter. */
export async function readInstance(path: string): Promise<DicomFile | undefined> {
  const file = (await startsLikeDicom(path)) ? parseDicomFile(await readFile(path)) : undefined
  if (!file && /\.dcm$/i.test(path)) throw new InputError('it is not a DICOM file')
  if (!file || file.classUid === DICOMDIR) return undefined
  if (![file.classUid, file.instanceUid, file.syntax].every(isUid))
    throw new InputError('it has no valid SOP class, instance or syntax UID')
  if (isImage(file) && !file.elements.some(({ tag }) => PIXEL_TAGS.includes(tag)))
    throw new InputError('it ends before its pixel data')
  return file
}

/** Finds the DICOM files at any depth. Reads one at a time, and sends nothing. */
export async function gatherInstances(input: string): Promise<Gathered> {
  const found = new Map<string, Instance & Patient>()
  const damaged: string[] = []
  const visited = new Set<string>()
  async function visit(path: string): Promise<void> {
    const [kind, real] = await Promise.all([stat(path), realpath(path)])
    if (visited.has(real)) return
    visited.add(real)
    if (kind.isDirectory()) {
      for (const name of (await readdir(path)).filter((name) => !LITTER.test(name)).sort()) {
        await visit(join(path, name)).catch((error: unknown) =>
          damaged.push(`${join(path, name)}: ${messageOf(error)}`),
        )
      }
    }
    const file = kind.isFile() && basename(path).toUpperCase() !== 'DICOMDIR' && (await readInstance(path))
    if (!file) return
    const { classUid, instanceUid, syntax } = file
    const [patient, twin] = [patientOf(file), found.get(instanceUid)]
    if (!twin) found.set(instanceUid, { path, classUid, instanceUid, syntax, ...patient })
    else if (twin.syntax === syntax && !(await readInstance(twin.path))?.body.equals(file.body)) {
      throw new InputError(`it has the instance UID of ${twin.path}, but other content`)
    }
  }
  await visit(input).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(
      `Cannot send ${input}: ${error.code === 'ENOENT' ? 'there is no such file or folder' : error.message}.`,
    )
  })
  if (found.size === 0) {
    throw new InputError(
      [`${input} holds no DICOM files that can be sent. Write results with --format dicom.`, ...damaged].join('\n'),
    )
  }
  return { instances: [...found.values()], damaged }
}
