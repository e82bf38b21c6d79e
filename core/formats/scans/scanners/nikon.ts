import { degrees, radians, range } from '../../../base/numbers'
import { folderOf, namesIn, stemOf, type Files, type SourceFile } from '../../files'
import { textIn } from '../../text/decode'
import { IniFile } from '../../text/ini'
import { numberInText } from '../../text/table'
import type { Reading } from '../assemble'
import { checkedAgainstViews } from '../sense'
import { beamOfTube } from '../tube'
import type { Views } from '../views'
import { refuseLaminography, rowOn, statedDistances, statedViews } from './stated'

/** The angles that the stage reached, from the lines of NAME.ang or _ctdata.txt that start with a view's number. */
function loggedAngles(files: Files, ini: IniFile, prefix: string, count: number): number[] | undefined {
  const folder = folderOf(ini.name)
  const logs = [`${prefix}.ang`, `${prefix}_ctdata.txt`, '_ctdata.txt'].map((name) => name.toLowerCase())
  for (const name of namesIn(files, folder).filter((entry) => logs.includes(entry.toLowerCase()))) {
    const angles: number[] = []
    for (const line of textIn(files.open(folder + name)).split('\n')) {
      const [view, angle = ''] = line.trim().split(/[\s:;]+/)
      if (view === '1') angles.length = 0
      if (view === String(angles.length + 1)) angles.push(numberInText(angle, name))
    }
    if (angles.length >= count && angles.every(Number.isFinite)) return angles
  }
  return undefined
}

/** The logs count from another zero, and some in the other direction. */
function anglesOf(ini: IniFile, count: number, logged?: number[]): number[] {
  const [start, step] = [ini.number('InitialAngle') ?? 0, ini.required('AngularStep')]
  if (!logged) return range(count).map((view) => start + view * step)
  const sign = Math.sign(step * Math.sin(radians(logged[1] - logged[0]))) || 1
  return logged.slice(0, count).map((angle) => start + sign * (angle - logged[0]))
}

/** Zeros mean that the axis has not been looked for yet. */
function statedAxis(ini: IniFile, { rows, columns }: Views, pixelSize: readonly number[], magnification: number) {
  const [top = 0, bottom = 0, detector = 0] = ['CentreOfRotationTop', 'CentreOfRotationBottom', 'DetectorOffsetX'].map(
    (key) => ini.number(key),
  )
  const offset = (magnification * (ini.number('ObjectOffsetX') ?? 0) || (top + bottom) / 2) + detector
  const roll = -(ini.number('ObjectRoll') ?? 0) || degrees(Math.atan2(top - bottom, rows * pixelSize[1]))
  return { column: offset ? (columns - 1) / 2 + offset / pixelSize[0] : undefined, roll: roll || undefined }
}

/** The .xtekct file of Nikon's X-Tek scanners. */
export async function readNikon(files: Files, file: SourceFile): Promise<Reading> {
  const ini = new IniFile(file)
  const warnings: string[] = []
  const distances = statedDistances(ini, 'SrcToObject', 'SrcToDetector')
  const pixelSize = [ini.positive('DetectorPixelSizeX'), ini.positive('DetectorPixelSizeY')] as const
  refuseLaminography(ini, 'ObjectTilt')
  const prefix = ini.text('Name') ?? stemOf(file.name)
  const keys = ['Projections', 'DetectorPixelsY', 'DetectorPixelsX'] as const
  const views = await statedViews(files, ini, { prefix, keys, folder: ini.text('InputFolderName') }, warnings)
  const { column, roll } = statedAxis(ini, views, pixelSize, distances.sourceToDetector / distances.sourceToAxis)
  const lift = (ini.number('DetectorOffsetY') ?? 0) / pixelSize[1]
  if (lift) warnings.push(`The sign of "DetectorOffsetY" in ${ini.name} was assumed: check the image's top and bottom.`)
  const [material, mm = 0] = [ini.text('Filter_Material'), ini.number('Filter_ThicknessMM')]
  const tube = { kVp: ini.number('XraykV'), filters: material ? [{ material, mm }] : [] }
  const channel = {
    ...views,
    kind: 'counts',
    angles: anglesOf(ini, views.count, loggedAngles(files, ini, prefix, views.count)),
    flat: ini.number('WhiteLevel') || undefined,
    electronicNoise: 0,
    beam: beamOfTube(tube, ini.name, warnings),
  } as const
  const centre = [column, rowOn(views, (views.rows - 1) / 2 + lift, ini, warnings)] as const
  const reading = { geometry: { ...distances, pixelSize, centre, roll }, channels: [channel], warnings }
  // The table turns clockwise from above, and other readers take the images as seen from behind the detector.
  return checkedAgainstViews(reading, { about: 'columns', likely: true }, ini.name)
}
