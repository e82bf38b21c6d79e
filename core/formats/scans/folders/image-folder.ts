import { InputError, NeedsSetUp } from '../../../base/errors'
import { range, rounded } from '../../../base/numbers'
import type { Files } from '../../files'
import { fittedAngles, inDegrees, readAngleList } from '../angle-list'
import type { Reading } from '../assemble'
import { kindOf } from '../levels'
import { viewsOf, type Views } from '../views'
import { stepFromViews } from './arc'
import { meanOfRuns, openRun } from './open-runs'
import { firstGap, runName } from './runs'
import { isImageName, surveyFolder, type Survey } from './survey'

/** The one list that fits the views. One that is named as an angle list must fit. */
export async function findAngleList(files: Files, { angleLists: { named, other } }: Survey, views: Views) {
  const fitting: { path: string; angles: number[]; warnings: string[] }[] = []
  let failure: unknown
  for (const path of named.length > 0 ? named : other) {
    try {
      const warnings: string[] = []
      fitting.push({ path, angles: fittedAngles(await readAngleList(files, path), views, path, warnings), warnings })
    } catch (error) {
      failure ??= error
    }
  }
  if (named.length > 0 && fitting.length === 0) throw failure
  const rival = fitting.find(({ angles }) => String(angles) !== String(fitting[0].angles))
  if (rival) throw new NeedsSetUp(`Both ${fitting[0].path} and ${rival.path} may hold the angles.`)
  return fitting.at(0)
}

/** TIFF, PNG or JPEG views with any flats, darks and angle list, as beamlines leave them. `chosen` is one of the views. */
export async function readImageFolder(files: Files, folder: string, chosen?: string): Promise<Reading | undefined> {
  const survey = surveyFolder(files, folder, isImageName, chosen)
  if (!survey) return undefined
  if (survey.rivals.length > 0) {
    throw new NeedsSetUp(
      `Both ${runName(survey.views)} and ${runName(survey.rivals[0])} may be the views. Open a file of the right ones.`,
    )
  }
  const views = await viewsOf(await openRun(files, survey.views))
  const gap = firstGap(survey.views)
  const missing = gap === undefined ? '' : `Number ${gap} is missing from ${views.name}.`
  const list = await findAngleList(files, survey, views).catch((error: Error) => {
    throw missing ? new InputError(`${error.message} ${missing}`) : error
  })
  const [flat, dark] = [await meanOfRuns(files, survey.flats, views), await meanOfRuns(files, survey.darks, views)]
  const channel = { ...views, kind: flat ? 'counts' : await kindOf(views), flat, dark, electronicNoise: 0 } as const

  const warnings = list?.warnings ?? []
  let angles = list && inDegrees(list.angles, undefined, list.path, warnings)
  if (list && survey.angleLists.named.length === 0) warnings.push(`${list.path} was taken as the list of angles.`)
  if (!angles) {
    const step = missing ? undefined : await stepFromViews(channel, views.count)
    if (!step) throw new NeedsSetUp(`There is no list of angles for ${views.name}. ${missing}`.trim())
    angles = range(views.count).map((view) => view * step)
    warnings.push(
      `There is no list of angles. The last views match the first, so the ${views.count} views were taken to run ` +
        `evenly from 0° to ${rounded(angles.at(-1)!, 5)}°.`,
    )
  }
  warnings.push(
    'A folder of images does not state its geometry, so a parallel beam was assumed, and the image may be mirrored. ' +
      "For a cone beam, give its distances in the app's set-up form or in a scan.json.",
  )
  return { geometry: { type: 'parallel' }, channels: [{ ...channel, angles }], warnings }
}
