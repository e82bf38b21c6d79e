import { InputError } from '../../../base/errors'
import { arrayFormatOf, variablesOf, type ArrayChoice } from '../../arrays/open-array'
import { product } from '../../arrays/stored-array'
import { asFolder, baseName, folderOf, stemOf, type Files } from '../../files'
import { kindOf } from '../levels'
import type { ScanFile } from '../scan-schema'
import { viewsOf } from '../views'
import { stepFromViews } from './arc'
import { findAngleList } from './image-folder'
import { openRun } from './open-runs'
import { guessRawLayout } from './raw-layout'
import { patternFor, type Run } from './runs'
import { surveyFolder } from './survey'
import { guessOrder } from './view-order'

/** The parts of a scan file that a folder shows, for someone to check and complete. */
export interface ScanGuess {
  /** Where the scan file belongs: the paths below are relative to it. */
  readonly folder: string
  /** That of the one file that was chosen, or else the folder's. */
  readonly name?: string
  readonly geometry: Pick<ScanFile['geometry'], 'angles'>
  readonly channels: readonly Partial<ScanFile['channels'][number]>[]
  /** Views, rows and columns, as the first channel reads. */
  readonly shape?: readonly [number, number, number]
  /** The arrays to choose from, in a MAT or HDF5 file. */
  readonly variables?: readonly { readonly path: string; readonly shape: readonly number[] }[]
}

const NO_DATA = /\.(txt|csv|tsv|md|json|xml|ini|log|cfg|gif|bmp|pdf|html?|docx?|xlsx?|zip|py|m|db|fld|dsc)$/i

/** What cannot be read is left for the user to fill in. */
const orNothing = <T>(attempt: () => Promise<T>): Promise<T | undefined> =>
  attempt().catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error
    return undefined
  })

/** `path` is a folder, or a file that holds views. */
export async function guessScanFile(files: Files, path: string): Promise<ScanGuess> {
  const chosen = files.list(path) ? undefined : files.open(path).name
  const folder = chosen === undefined ? asFolder(path) : folderOf(chosen)
  const isData = (name: string) =>
    name === chosen || !(NO_DATA.test(name) || /^(licen[cs]e|readme)/i.test(baseName(name)))
  const survey = surveyFolder(files, folder, isData, chosen)
  if (!survey) return { folder: folder || '.', geometry: {}, channels: [{}] }
  const pattern = (runs: readonly Run[]) =>
    runs.length > 0 ? (patternFor(files, runs.flat()) ?? patternFor(files, runs[0]))?.slice(folder.length) : undefined

  const first = files.open(survey.views[0])
  const variables = (await orNothing(() => variablesOf(files, first)))
    ?.filter(({ shape }) => shape.filter((size) => size > 1).length > 1)
    .map(({ path, shape }) => ({ path, shape }))
    .sort((a, b) => product(b.shape) - product(a.shape))
  const choice: ArrayChoice = arrayFormatOf(first)
    ? { variable: variables?.[0]?.path }
    : { raw: guessRawLayout(first, survey.views.length > 1) }
  const [flat, dark] = [pattern(survey.flats), pattern(survey.darks)]
  const array = await orNothing(() => openRun(files, survey.views, choice))
  const order = array && survey.views.length === 1 ? await orNothing(() => guessOrder(array)) : undefined
  const views = array && (await orNothing(() => viewsOf(array, order)))
  const kind = flat ? 'counts' : views && (await orNothing(() => kindOf(views)))
  const list = views && (await orNothing(() => findAngleList(files, survey, views)))
  const listed = list?.path ?? survey.angleLists.named.at(0)
  const step =
    views && kind && !listed
      ? await orNothing(() => stepFromViews({ ...views, kind, electronicNoise: 0 }, views.count))
      : undefined
  return {
    folder: folder || '.',
    name: chosen && survey.views.length === 1 ? stemOf(chosen) : baseName(folder.slice(0, -1)),
    geometry: { angles: listed?.slice(folder.length) ?? (step ? { start: 0, step } : undefined) },
    channels: [{ data: pattern([survey.views]), kind, flat, dark, ...choice, order: order && [...order] }],
    shape: views && [views.count, views.rows, views.columns],
    variables,
  }
}
