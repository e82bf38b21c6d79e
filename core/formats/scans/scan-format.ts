import { InputError } from '../../base/errors'
import { baseName } from '../files'

// What the scan files of CT and PET have in common.

export const SCAN_FORMAT = 'sinoptic-scan/1'

export const SCAN_FILE_NAME = /^scan\.json$/i

export function checkScanFormat(format: unknown, name: string): void {
  if (String(format).trim().toLowerCase() === SCAN_FORMAT) return
  throw new InputError(
    `${name} is not a scan file that this version reads: its "format" is ${JSON.stringify(format) ?? 'missing'}, not "${SCAN_FORMAT}".`,
  )
}

/** For people. Every scan file has the same name, so its folder's tells them apart. */
export const scanNameOf = (path: string): string =>
  SCAN_FILE_NAME.test(baseName(path)) ? path.split(/[\\/]/).slice(-2).join('/') : baseName(path)
