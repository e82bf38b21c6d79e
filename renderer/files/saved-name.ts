import { fileNames } from '../../core/data/result/file-names'

/** A long subject must leave room for the details, which tell one file from the next. */
const LONGEST_SUBJECT = 24

/** A name, without its ending, for what is saved of a scan. */
export function savedName(scanName: string, ...details: readonly (string | number)[]): string {
  const letters = [...scanName.replace(/\.[a-z]\w{0,4}$/i, '').replaceAll(/[()]/g, '')]
  const start = letters.slice(0, LONGEST_SUBJECT + 1).join('')
  const subject = letters.length > LONGEST_SUBJECT ? start.replace(/ \S*$/, '') : start
  return fileNames([[subject, ...details].join(' ')])[0]
}
