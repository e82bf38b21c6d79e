import { InputError } from '../../../base/errors'
import { rounded } from '../../../base/numbers'
import { openStack } from '../../arrays/open-array'
import { folderOf, namesIn, type Files } from '../../files'
import { checkLimit } from '../../limits'
import type { IniFile } from '../../text/ini'
import { firstGap, runName, type Run } from '../folders/runs'
import { isTiffName, surveyFolder } from '../folders/survey'
import { viewsOf, type Views } from '../views'

/** What a scanner's side file says of its images. */
export interface StatedImages {
  /** Their names up to the number. It is only ever compared with the names in the folder. */
  readonly prefix: string
  /** Within the side file's folder. */
  readonly folder?: string
  /** The keys that give the number of views, rows and columns. */
  readonly keys: readonly [string, string, string]
}

function imageFolder(files: Files, ini: IniFile, given = ''): string {
  const own = folderOf(ini.name)
  const wanted = given.split(/[\\/]/).findLast(Boolean)?.toLowerCase()
  const inner = namesIn(files, own, 'folders').find((name) => name.toLowerCase() === wanted)
  return inner ? `${own}${inner}/` : own
}

function runOf(files: Files, ini: IniFile, { prefix, folder: given }: StatedImages, warnings: string[]): Run {
  const folder = imageFolder(files, ini, given)
  const start = prefix.normalize().toLowerCase()
  const named = namesIn(files, folder)
    .map((name) => ({ name, plain: name.normalize().toLowerCase() }))
    .filter(({ plain }) => plain.startsWith(start) && /^[ _-]?\d+\.tiff?$/.test(plain.slice(start.length)))
  if (named.length > 0) return named.map(({ name }) => folder + name)
  const survey = surveyFolder(files, folder, isTiffName)
  if (!survey || survey.rivals.length > 0) {
    throw new InputError(
      `The projections of ${ini.name} are not beside it: there is no numbered TIFF file whose name starts with "${prefix.slice(0, 80)}".`,
    )
  }
  warnings.push(`No image bears the name that ${ini.name} gives, so ${runName(survey.views)} were taken.`)
  return survey.views
}

/** The numbered TIFF files of a side file, checked against what it says of them. */
export async function statedViews(
  files: Files,
  ini: IniFile,
  stated: StatedImages,
  warnings: string[],
): Promise<Views> {
  const count = ini.positive(stated.keys[0])
  checkLimit(ini.name, count, 'views', 'views')
  const run = runOf(files, ini, stated, warnings)
  const views = await viewsOf(await openStack(files, run, runName(run)))
  const gap = firstGap(run)
  // Some scanners close the turn with one more image, which they don't count.
  if (gap !== undefined || (views.count !== count && views.count !== count + 1)) {
    throw new InputError(
      `${ini.name} gives ${count} views ("${stated.keys[0]}"), but ${views.name} has ${views.count}. ` +
        (gap === undefined ? 'Copy the whole folder again.' : `Number ${gap} is missing.`),
    )
  }
  const [rows = views.rows, columns = views.columns] = stated.keys.slice(1).map((key) => ini.number(key))
  if (rows !== views.rows || columns !== views.columns) {
    throw new InputError(
      `${ini.name} gives images of ${columns} x ${rows} pixels, but ${views.name} has ${views.columns} x ${views.rows}. ` +
        'If they were cropped or binned, describe them in a scan.json.',
    )
  }
  return { ...views, count }
}

export function statedDistances(ini: IniFile, toAxis: string, toDetector: string) {
  const [sourceToAxis, sourceToDetector] = [ini.positive(toAxis), ini.positive(toDetector)]
  if (sourceToDetector < sourceToAxis) {
    throw new InputError(
      `${ini.name}: "${toDetector}" (${sourceToDetector}) cannot be less than "${toAxis}" (${sourceToAxis}).`,
    )
  }
  return { type: 'cone', sourceToAxis, sourceToDetector } as const
}

/** A pixel scaled to the axis is the voxel that the scanner states, unless something was misread or edited. */
export function voxelWarnings(ini: IniFile, atAxis: number, voxel: number | undefined): string[] {
  return voxel && Math.abs(voxel / atAxis - 1) > 0.02
    ? [
        `The distances and pixel size in ${ini.name} give pixels of ${rounded(atAxis)} mm at the axis, but it states ` +
          `${rounded(voxel)} mm. The first was used: check a known length in the image.`,
      ]
    : []
}

/** A row that a side file states, if it lies on the detector. */
export function rowOn({ rows }: Views, row: number | undefined, ini: IniFile, warnings: string[]): number | undefined {
  if (row === undefined || (row >= -0.5 && row <= rows - 0.5)) return row
  warnings.push(`The central row in ${ini.name} lies off the detector, so the middle row was taken.`)
  return undefined
}

export function refuseLaminography(ini: IniFile, tilt: string): void {
  if (Math.abs(ini.number(tilt) ?? 0) > 1)
    throw new InputError(`${ini.name} has a tilted axis ("${tilt}"). Sinoptic does not reconstruct laminography.`)
}
