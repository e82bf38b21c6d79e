import { InputError } from '../../core/base/errors'
import { openArray } from '../../core/formats/arrays/open-array'
import { shapeText, wholeOf } from '../../core/formats/arrays/stored-array'
import { causeOf } from '../../core/formats/dicom-in/file-address'
import { reading, type Files } from '../../core/formats/files'
import { checkLimit } from '../../core/formats/limits'
import { decodeNifti } from '../../core/formats/volume-in/nifti'
import { decodeNrrd } from '../../core/formats/volume-in/nrrd'
import { unplacedVolume, type StoredVolume } from '../../core/formats/volume-in/stored-volume'
import type { EnergyImage } from '../../core/methods/spectral/decompose/energy-image'
import { nodeFiles } from '../files/node-files'

type Reader = (files: Files, path: string) => Promise<StoredVolume>

async function readArray(files: Files, path: string): Promise<StoredVolume> {
  const array = await openArray(files, path)
  const [nx, ny, nz = 1, more] = [...array.shape].reverse()
  if (!ny || more) throw new InputError(`${path} is ${shapeText(array.shape)}, and an image has two or three axes.`)
  return unplacedVolume([nx, ny, nz], await wholeOf(array))
}

const wholeFile =
  (kind: string, decode: (bytes: Uint8Array) => StoredVolume): Reader =>
  async (files, path) => {
    const file = files.open(path)
    checkLimit(path, file.size / 4, 'heldValues', 'values')
    return reading(path, kind, () => {
      try {
        return decode(file.read(0, file.size))
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${path} cannot be read: ${causeOf(error)}.`) : error
      }
    })
  }

const READERS: [RegExp, Reader][] = [
  [/\.(tiff?|npy)$/i, readArray],
  [/\.nii(\.gz)?$/i, wholeFile('NIfTI', decodeNifti)],
  [/\.nrrd$/i, wholeFile('NRRD', decodeNrrd)],
]

const UNITS = ['HU', '1/mm', 'mg/ml', 'g/ml', 'Bq/ml', 'SUV', 'relative'] as const

const readerFor = (path: string) => READERS.find(([ending]) => ending.test(path))?.[1]

export const isImageFile = (path: string): boolean => readerFor(path) !== undefined

/** A TIFF, NPY, NIfTI or NRRD file, or else the one DICOM series at the path. */
export async function openImage(path: string, name: string): Promise<EnergyImage> {
  const read = readerFor(path)
  if (!read) return (await import('../dicom/open-series')).openSeries(path)
  const files = nodeFiles()
  const { title = '', ...volume } = await read(files, path).finally(() => files.close())
  const keV = Number(/^(?:Monoenergetic|Attenuation) ([\d.]+) keV/.exec(title)?.[1]) || undefined
  return { ...volume, name, keV, unit: UNITS.find((unit) => title.endsWith(`[${unit}]`)) }
}
