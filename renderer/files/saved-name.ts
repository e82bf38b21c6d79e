import { fileNames } from '../../core/result/file-names'

/** A long subject must leave room for the details, which tell one file from the next. */
const LONGEST_SUBJECT = 24

/** A name, without its ending, for what is saved of a scan. */
export function savedName(scanName: string, ...details: readonly (string | number)[]): string {
  const subject = [...scanName.replace(/\.[a-z]\w{0,4}$/i, '').replaceAll(/[()]/g, '')]
    .slice(0, LONGEST_SUBJECT)
    .join('')
  return fileNames([[subject, ...details].join(' ')])[0]
}
