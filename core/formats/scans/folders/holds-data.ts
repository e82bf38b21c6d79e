import { InputError } from '../../../base/errors'
import { asFolder, namesIn, type Files } from '../../files'
import { isPictureName, MIN_RIVAL } from './survey'

const DOCUMENT =
  /(\.(txt|csv|tsv|md|rtf|pdf|html?|css|docx?|xlsx?|pptx?|od[tsp]|eml|gif|svg|heic|mp[34]|wav|mov|avi|exe|msi|dll|lnk|url|py|js|m|ini|cfg|db|log)|^(licen[cs]e|readme))$/i

/** Beyond so many folders, the readers are left to say what is there. */
const MAX_FOLDERS = 200

/** Refuses a folder with nothing in it that could be a scan or images, which no description would cure. */
export function checkHoldsData(files: Files, path: string): void {
  if (!files.list(path)) return
  const folders = [asFolder(path)]
  let isEmpty = true
  for (const folder of folders) {
    const names = namesIn(files, folder)
    const pictures = names.filter(isPictureName).length
    const others = names.filter((name) => !isPictureName(name) && !DOCUMENT.test(name)).length
    if (others > 0 || pictures >= MIN_RIVAL || folders.length > MAX_FOLDERS) return
    isEmpty &&= names.length === 0
    folders.push(...namesIn(files, folder, 'folders').map((name) => `${folder}${name}/`))
  }
  throw new InputError(
    isEmpty ? `The folder ${path} is empty.` : `The folder ${path} holds no scan and no DICOM images. Choose another.`,
  )
}
