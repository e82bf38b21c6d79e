import { readFile, stat } from 'node:fs/promises'
import { basename } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { InputError, messageOf, UsageError } from '../../core/errors'
import { decodeNifti } from '../../core/formats/volume-in/nifti'
import { decodeNpy } from '../../core/formats/volume-in/npy'
import { decodeNrrd } from '../../core/formats/volume-in/nrrd'
import type { StoredVolume } from '../../core/formats/volume-in/stored-volume'
import { decodeTiff } from '../../core/formats/volume-in/tiff'
import { parseBasisTable } from '../../core/materials/images/basis-table'
import type { BasisTable, EnergyImage } from '../../core/materials/images/energy-image'
import { readText } from './read-pairs'

type Decoder = (bytes: Uint8Array) => StoredVolume | Promise<StoredVolume>

const DECODERS: [RegExp, Decoder][] = [
  [/\.tiff?$/i, decodeTiff],
  [/\.npy$/i, decodeNpy],
  [/\.nii$/i, decodeNifti],
  [/\.nii\.gz$/i, (bytes) => decodeNifti(gunzipSync(bytes))],
  [/\.nrrd$/i, decodeNrrd],
]

const UNITS = ['HU', '1/mm', 'mg/ml', 'g/ml', 'Bq/ml', 'SUV', 'relative'] as const

const decoderFor = (path: string) => DECODERS.find(([ending]) => ending.test(path))?.[1]

async function openImageFile(path: string, decode: Decoder, name: string): Promise<EnergyImage> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) throw new InputError(`There is no file ${path}.`)
  try {
    const { title = '', ...volume } = await decode(await readFile(path))
    const keV = Number(/^(?:Monoenergetic|Attenuation) ([\d.]+) keV/.exec(title)?.[1]) || undefined
    return { ...volume, name, keV, unit: UNITS.find((unit) => title.endsWith(`[${unit}]`)) }
  } catch (error) {
    const cause = error instanceof InputError ? error.message : `it is damaged or of another kind (${messageOf(error)})`
    throw new InputError(`${path} cannot be read: ${cause}.`)
  }
}

/** The inputs of `decompose`, in order: image files, or DICOM, of which `series` may choose some. */
export async function openEnergyImages(
  paths: readonly string[],
  series: readonly string[] = [],
): Promise<EnergyImage[]> {
  const openDicom = async (some: readonly string[]) =>
    (await import('./open-energy-series')).openEnergySeries(some, series)
  if (!paths.some(decoderFor)) return openDicom(paths)
  if (series.length > 0) throw new UsageError('A series can be chosen only where all the images are DICOM.')
  const distinct = new Set(paths.map((path) => basename(path))).size === paths.length
  const images: EnergyImage[] = []
  for (const path of paths) {
    const decode = decoderFor(path)
    const name = distinct ? basename(path) : path
    images.push(
      decode ? await openImageFile(path, decode, name) : await (await import('../dicom/open-series')).openSeries(path),
    )
  }
  return images
}

export const openBasisTable = async (path: string): Promise<BasisTable> => parseBasisTable(await readText(path), path)
