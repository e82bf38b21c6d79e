import { groupBy } from '../../../base/group-by'
import { baseName, filesMatching, folderOf, stemOf, type Files } from '../../files'

/** Files whose names differ only in their numbers, in order. */
export type Run = readonly string[]

const LAST_NUMBER = /\d+(?=\D*$)/

/** The last number in a file's name. */
export const numberIn = (path: string): number => Number(LAST_NUMBER.exec(stemOf(path))?.[0])

function grouped(paths: readonly string[], numbers: RegExp): Run[] {
  const patternOf = (path: string) => (folderOf(path) + stemOf(path).replace(numbers, '#')).toLowerCase()
  return [...groupBy(paths, patternOf).values()]
}

/** scan1_001 and scan2_001 begin two runs, but view_001_0.5 and view_002_1.0 are one. */
export const runsOf = (paths: readonly string[]): Run[] =>
  grouped(paths, /\d+([.,]\d+)?/g).flatMap((run) => {
    const parts = grouped(run, LAST_NUMBER)
    return 4 * parts.length <= run.length ? parts : [run]
  })

/** For messages. */
export const runName = (run: Run): string => (run.length === 1 ? run[0] : `${run[0]} to ${baseName(run.at(-1)!)}`)

/** The first number that a run leaves out, where it otherwise counts in ones. */
export function firstGap(run: Run): number | undefined {
  const numbers = run.map(numberIn)
  const gaps = numbers.filter((number, at) => at + 1 < numbers.length && numbers[at + 1] !== number + 1)
  return gaps.length > 0 && 2 * gaps.length < run.length ? gaps[0] + 1 : undefined
}

/** A pattern that names just these files of one folder, if there is a simple one. */
export function patternFor(files: Files, run: Run): string | undefined {
  if (run.length === 1) return run[0]
  const [folder, name] = [folderOf(run[0]), baseName(run[0])]
  const patterns = [
    name.replace(LAST_NUMBER, '*'),
    name.replace(LAST_NUMBER, (digits) => '?'.repeat(digits.length)),
    name.replace(/\d+/g, '*'),
    name.replace(/\d/g, '?'),
    name.replace(/(?<=^[a-z]+)[^a-z].*(?=\.\w+$)/i, '*'),
  ]
  const wanted = new Set(run)
  return patterns
    .map((pattern) => folder + pattern)
    .find((pattern) => {
      const found = filesMatching(files, pattern)
      return found.length === run.length && found.every((path) => wanted.has(path))
    })
}
