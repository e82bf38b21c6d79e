import { basename, dirname, join } from 'node:path'
import { dialog, type BrowserWindow } from 'electron'
import { namesIn, startOf } from '../../core/formats/files'
import { nodeFiles } from '../files/node-files'

const NEIGHBOURS_TRIED = 20

function isDicomImage(path: string): boolean {
  const files = nodeFiles()
  try {
    return (
      !/^dicomdir$/i.test(basename(path)) &&
      Buffer.from(startOf(files.open(path), 132)).toString('latin1', 128) === 'DICM'
    )
  } catch {
    return false
  } finally {
    files.close()
  }
}

/** One DICOM file among others is most often a slice of the series that is wanted, so its folder is offered. */
export async function offerWholeSeries(paths: string[], window?: BrowserWindow): Promise<string[]> {
  if (paths.length !== 1 || !isDicomImage(paths[0])) return paths
  const [folder, own] = [dirname(paths[0]), basename(paths[0])]
  const names = namesIn(nodeFiles(), folder)
  const near = names.slice(Math.max(names.indexOf(own) - NEIGHBOURS_TRIED / 2, 0)).slice(0, NEIGHBOURS_TRIED)
  if (!near.some((name) => name !== own && isDicomImage(join(folder, name)))) return paths
  const question = {
    title: 'Open the whole series?',
    message: `There are more DICOM images beside ${own}.`,
    detail: `To see the whole series, open all that is in ${folder}.`,
    buttons: ['Open the whole folder', 'Only this file'],
    cancelId: 1,
  }
  const { response } = await (window ? dialog.showMessageBox(window, question) : dialog.showMessageBox(question))
  return response === 0 ? [folder] : paths
}
