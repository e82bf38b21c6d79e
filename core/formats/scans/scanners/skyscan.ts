import { InputError } from '../../../base/errors'
import { range } from '../../../base/numbers'
import { stemOf, type Files, type SourceFile } from '../../files'
import { IniFile } from '../../text/ini'
import type { Reading } from '../assemble'
import { checkedAgainstViews } from '../sense'
import { beamOfTube } from '../tube'
import { rowOn, statedDistances, statedViews, voxelWarnings } from './stated'

const prefixIn = (ini: IniFile): string => ini.text('Filename Prefix') ?? stemOf(ini.name)

/** The reconstruction copies the log, and a tall scan has a master log like its first part's: one for each scan. */
export function distinctLogs(files: Files, paths: string[]): string[] {
  const logs = new Map<string, string>()
  for (const path of [...paths].sort((a, b) => b.length - a.length))
    logs.set(prefixIn(new IniFile(files.open(path))).toLowerCase(), path)
  return paths.filter((path) => [...logs.values()].includes(path))
}

function checkTrajectory(ini: IniFile, warnings: string[]): void {
  if (/spiral|heli/i.test(ini.text('Scanning Trajectory') ?? '')) {
    throw new InputError(`${ini.name} is of a spiral scan, whose feed Sinoptic does not read. Give it in a scan.json.`)
  }
  const parts = ini.number('Number of connected scans') ?? 1
  const part = ini.number('Current scan number') ?? 1
  if (parts > 1) warnings.push(`${ini.name} is part ${part} of a scan in ${parts} parts. Each opens by its own log.`)
}

/** The .log file of Bruker's SkyScan scanners. */
export async function readSkyScan(files: Files, file: SourceFile): Promise<Reading> {
  const ini = new IniFile(file)
  const warnings: string[] = []
  const distances = statedDistances(ini, 'Object to Source (mm)', 'Camera to Source (mm)')
  const binning = parseInt(ini.text('Camera binning') ?? '1') || 1
  const pitch = (ini.positive('Camera Pixel Size (um)') * binning) / 1000
  const atAxis = (pitch * distances.sourceToAxis) / distances.sourceToDetector
  warnings.push(...voxelWarnings(ini, atAxis, (ini.number('Image Pixel Size (um)') ?? 0) / 1000))
  checkTrajectory(ini, warnings)
  const keys = ['Number of Files', 'Number of Rows', 'Number of Columns'] as const
  const views = await statedViews(files, ini, { prefix: prefixIn(ini), keys }, warnings)

  // Lines are counted from the bottom, as the sections of the maker's reconstructions are.
  const line = ini.number('Optical Axis (line)')
  const row = rowOn(views, line === undefined ? undefined : views.rows - 0.5 - line, ini, warnings)
  if (row !== undefined && Math.abs(row - (views.rows - 1) / 2) > 1)
    warnings.push(`The optical axis in ${ini.name} was taken to count lines from the bottom of the images.`)
  const anticlockwise = /^cc/i.test(ini.text('Rotation Direction') ?? '')
  const step = ini.required('Rotation Step (deg)') * (anticlockwise ? -1 : 1)
  const channel = {
    ...views,
    kind: 'counts',
    angles: range(views.count).map((view) => view * step + 0),
    flat: ini.number('Reference Intensity') || undefined,
    electronicNoise: 0,
    beam: beamOfTube({ kVp: ini.number('Source Voltage (kV)'), filters: ini.text('Filter') }, ini.name, warnings),
  } as const
  const geometry = { ...distances, pixelSize: [pitch, pitch], centre: [undefined, row] } as const
  return checkedAgainstViews({ geometry, channels: [channel], warnings }, { about: 'angles' }, ini.name)
}
