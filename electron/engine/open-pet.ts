import { petFileAt, readPetScan } from '../../core/pet/formats/read-pet-scan'
import { builtInPet } from '../../core/pet/phantoms/built-in'
import { simulatePet } from '../../core/pet/phantoms/simulate'
import type { PetScan } from '../../core/pet/scan'
import { nodeFiles } from './node-files'
import { phantomIn } from './phantom-input'

const phantomAt = (input: string) => builtInPet(phantomIn(input) ?? '')

export const holdsPet = (input: string): boolean => Boolean(phantomAt(input) ?? petFileAt(nodeFiles(), input))

async function openImage(path: string, series?: string) {
  if (series !== undefined) return (await import('../dicom/open-series')).openSeries(path, { series })
  return (await import('./open-image')).openImage(path, path)
}

/** A PET scan file, an Interfile header, a folder that holds one of them, or a PET phantom. Nothing for any other input. */
export async function openPet(input: string, ctSeries?: string): Promise<PetScan | undefined> {
  const phantom = phantomAt(input)
  if (phantom) return simulatePet(phantom)
  const files = nodeFiles()
  const file = petFileAt(files, input)
  return file && readPetScan(files, file, (path) => openImage(path, ctSeries))
}
