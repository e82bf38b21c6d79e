import type { PetScan } from '../../core/data/pet/scan'
import { builtInPet } from '../../core/data/phantoms/pet/built-in'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { petFileAt } from '../../core/formats/pet/recognise'
import { nodeFiles } from '../files/node-files'
import { isChestExample, keptChestExample } from './pet-example'
import { phantomIn } from './phantom-input'

const phantomAt = (input: string) => builtInPet(phantomIn(input) ?? '')

export const holdsPet = (input: string): boolean =>
  isChestExample(phantomIn(input)) || Boolean(phantomAt(input) ?? petFileAt(nodeFiles(), input))

async function openImage(path: string, series?: string) {
  if (series !== undefined) return (await import('../dicom/open-series')).openSeries(path, { series })
  return (await import('./open-image')).openImage(path, path)
}

/** A PET scan file, an Interfile header, a folder that holds one of them, or a PET phantom. Nothing for any other input. */
export async function openPet(input: string, ctSeries?: string): Promise<PetScan | undefined> {
  const phantom = phantomAt(input)
  if (phantom) return simulatePet(phantom)
  const files = nodeFiles()
  const file = petFileAt(files, isChestExample(phantomIn(input)) ? await keptChestExample() : input)
  if (!file) return undefined
  const { readPetScan } = await import('../../core/formats/pet/read-pet-scan')
  return readPetScan(files, file, (path) => openImage(path, ctSeries))
}
