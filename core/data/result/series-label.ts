import { titleOf } from './labels'
import { hasMark, lengthUnit, type Mark } from './marks'
import type { ResultMap } from './result'

/** What a result is called in a PACS. Its maps are numbered on from `number`. */
export interface SeriesLabel {
  readonly description: string
  readonly number: number
}

/** Above the numbers that scanners use, so that results are listed last. */
export const FIRST_SERIES_NUMBER = 9001

/** DICOM's limit is 2³¹ − 1, and the later maps need room. */
export const LAST_SERIES_NUMBER = 999_999_999

export const LONGEST_DESCRIPTION = 64

type Labelled = Pick<ResultMap, 'quantity' | 'unit'>

/** Shortens the start, since the end is what tells a result from its source and from the other maps. */
export function fittedDescription(start: string, end: string, room = LONGEST_DESCRIPTION): string {
  const [letters, left] = [[...start], room - [...end].length - 2]
  if (!start || !end || left < 4) return [...(end || start)].slice(0, room).join('')
  return `${
    letters.length > left
      ? `${letters
          .slice(0, left - 2)
          .join('')
          .trimEnd()}..`
      : start
  }, ${end}`
}

/** "cast/scan.json" is "cast", and "tooth.h5" is "tooth". */
const withoutFileParts = (name: string) =>
  name.replace(/[/\\]scan\.json$/i, '').replace(/\.(json|h5|hdf5?|nxs?|mat|hs|xml|nii(\.gz)?|nrrd|npy|tiff?)$/i, '')

/** "Head 4mm, Low dose". Older viewers call every CT value HU, so any other kind or unit is named too. */
export function proposedDescription(
  source: string,
  task: string,
  maps: readonly Labelled[],
  marks?: readonly Mark[],
): string {
  const [{ quantity, unit }] = maps
  const title = titleOf(maps[0]).replace('/mm', `/${lengthUnit(marks)}`)
  const done = hasMark(marks, 'suv-edited') ? `${task} (inputs edited)` : task
  const plain =
    maps.length > 1 ||
    ['activity', 'capture'].includes(quantity.kind) ||
    (quantity.kind === 'attenuation' && unit === 'HU')
  return fittedDescription(withoutFileParts(source), plain ? done : `${done}, ${title}`)
}

/** The first of `count` numbers in a row that are not taken. */
export function freeSeriesNumber(taken: Iterable<number>, count: number, from = FIRST_SERIES_NUMBER): number {
  let first = from
  for (const number of [...taken].sort((a, b) => a - b))
    if (number >= first && number < first + count) first = number + 1
  return first
}
