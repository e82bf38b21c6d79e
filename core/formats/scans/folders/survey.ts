import { baseName, namesIn, type Files } from '../../files'
import { runsOf, type Run } from './runs'

/** What the names in a folder, and in its own folders, say of the files. */
export interface Survey {
  readonly views: Run
  readonly flats: readonly Run[]
  readonly darks: readonly Run[]
  /** Runs that may as well be the views. */
  readonly rivals: readonly Run[]
  /** Files that are named as angle lists, and other lists that may be one. */
  readonly angleLists: { readonly named: readonly string[]; readonly other: readonly string[] }
}

export const isTiffName = (name: string): boolean => /\.tiff?$/i.test(name)
export const isPictureName = (name: string): boolean => /\.(png|jpe?g)$/i.test(name)
export const isImageName = (name: string): boolean => isTiffName(name) || isPictureName(name)

const DARK = /dark|black|\b(df|dc|di|offsets?)\b/
const FLAT = /flat|white|bright|open ?beam|\b(ff|ob|io|i0|air|blank|gain|refs?|reference)\b/
const DERIVED = /\b(rec|recons?|reconstructions?|reconstructed|slices?|preview|thumbnails?)\b/
const LIST = /\.(txt|csv|tsv|dat|lst|ang|angles|(raw)?tlt)$/i
const ANGLES = /ang|theta|omega|winkel|tlt$|\b(rot|deg)/i

/** A run of fewer files beside the views is a few radiographs, not another scan. */
export const MIN_RIVAL = 8

const wordsOf = (path: string): string[] =>
  path
    .replace(/\.[a-z]\w*$/i, '')
    .replaceAll(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .match(/(?<![a-z])i0(?!\d)|\p{L}+/gu) ?? []

/** Words that the views bear too, as in dark_chocolate_001, say nothing. */
function roleOf(path: string, common: readonly string[] = []): 'dark' | 'flat' | 'derived' | undefined {
  const words = wordsOf(path)
  for (const word of common) if (words.includes(word)) words.splice(words.indexOf(word), 1)
  const text = words.join(' ')
  return DARK.test(text) ? 'dark' : FLAT.test(text) ? 'flat' : DERIVED.test(text) ? 'derived' : undefined
}

/** The files in a folder and in its own folders, but no deeper. */
export function pathsNear(files: Files, folder: string): string[] {
  const folders = [folder, ...namesIn(files, folder, 'folders').map((name) => `${folder}${name}/`)]
  return folders.flatMap((inner) => namesIn(files, inner).map((name) => inner + name))
}

/** PNG and JPEG files beside other data are previews or photographs. They are the views if chosen, or if many and alone. */
function dataRuns(files: Files, folder: string, paths: string[], chosen?: string): Run[] {
  const [pictures, others] = [true, false].map((wanted) =>
    runsOf(paths.filter((path) => isPictureName(path) === wanted)),
  )
  const plain = (runs: Run[]) => runs.filter((run) => !roleOf(run[0].slice(folder.length)))
  const bytes = (run: Run) => run.length * files.open(run[0]).size
  const rivals = plain(others)
  const areViews = (run: Run) =>
    run.length >= MIN_RIVAL && rivals.every((rival) => rival.length < MIN_RIVAL && bytes(rival) < bytes(run))
  const isChosen = (run: Run) => chosen !== undefined && run.includes(chosen)
  const candidates = pictures.filter((run) => roleOf(run[0].slice(folder.length)) !== 'derived')
  return candidates.some((run) => isChosen(run) || areViews(run)) ? [...pictures, ...others] : others
}

/** `folder` ends in a slash. `chosen` is a file that is known to be among the views. */
export function surveyFolder(
  files: Files,
  folder: string,
  isImage: (path: string) => boolean,
  chosen?: string,
): Survey | undefined {
  const paths = pathsNear(files, folder)
  const isAngleList = (path: string) => (LIST.test(path) || /\.npy$/i.test(path)) && ANGLES.test(baseName(path))
  const runs = dataRuns(
    files,
    folder,
    paths.filter((path) => isImage(path) && !isAngleList(path)),
    chosen,
  )
  const within = (run: Run) => run[0].slice(folder.length)
  const weights = runs.map((run) => run.length * files.open(run[0]).size * (roleOf(within(run)) ? 0.01 : 1))
  const largest = runs[weights.reduce((best, weight, at) => (weight > weights[best] ? at : best), 0)]
  const named = runs.find((run) => chosen !== undefined && run.includes(chosen) && !roleOf(within(run)))
  const views = named ?? largest
  if (!views) return undefined
  const others = runs.filter((run) => run !== views)
  const withRole = (role?: string) => others.filter((run) => roleOf(within(run), wordsOf(within(views))) === role)
  const isRival = (run: Run) =>
    run.length >= Math.min(MIN_RIVAL, views.length) && 4 * weights[runs.indexOf(run)] > weights[runs.indexOf(views)]
  return {
    views,
    flats: withRole('flat'),
    darks: withRole('dark'),
    rivals: named ? [] : withRole(undefined).filter(isRival),
    angleLists: {
      named: paths.filter(isAngleList),
      other: paths.filter((path) => LIST.test(path) && !isAngleList(path) && !isImage(path)),
    },
  }
}
