import { range } from '../../../base/numbers'
import { stemOf, type Files, type SourceFile } from '../../files'
import { IniFile } from '../../text/ini'
import type { Reading } from '../assemble'
import { checkedAgainstViews } from '../sense'
import { beamOfTube } from '../tube'
import { refuseLaminography, rowOn, statedDistances, statedViews, voxelWarnings } from './stated'

/** "Binning" counts halvings, but the pixel size may be binned already. The voxel size settles it where it can. */
function binningOf(ini: IniFile, unbinnedVoxel: number): number {
  const ratio = (ini.number('Geometry.VoxelSizeX') ?? 0) / unbinnedVoxel
  const whole = Math.round(ratio)
  return Math.abs(ratio / whole - 1) < 0.02 ? whole : 2 ** (ini.number('Detector.Binning') ?? 0)
}

/** The .pca file of Phoenix scanners (GE, Waygate). */
export async function readPhoenix(files: Files, file: SourceFile): Promise<Reading> {
  const ini = new IniFile(file)
  const distances = statedDistances(ini, 'Geometry.FOD', 'Geometry.FDD')
  refuseLaminography(ini, 'Geometry.Tilt')
  const scale = distances.sourceToAxis / distances.sourceToDetector
  const voxel = ini.number('Geometry.VoxelSizeX')
  const across = voxel && !ini.text('Detector.PixelsizeX') ? voxel / scale : ini.positive('Detector.PixelsizeX')
  const down = ini.number('Detector.PixelsizeY') ?? across
  const binning = binningOf(ini, across * scale)
  const warnings = voxelWarnings(ini, across * binning * scale, voxel)
  const prefix = stemOf(file.name)
  const views = await statedViews(
    files,
    ini,
    { prefix, keys: ['CT.NumberImages', 'Image.DimY', 'Image.DimX'] },
    warnings,
  )
  const step = ini.required('CT.RotationSector') / views.count
  const channel = {
    ...views,
    kind: 'counts',
    angles: range(views.count).map((view) => view * step),
    flat: ini.number('Image.FreeRay') || undefined,
    electronicNoise: 0,
    beam: beamOfTube({ kVp: ini.number('Xray.Voltage'), filters: ini.text('Xray.Filter') }, ini.name, warnings),
  } as const
  const centre = [ini.number('Geometry.cx'), rowOn(views, ini.number('Geometry.cy'), ini, warnings)] as const
  const geometry = { ...distances, pixelSize: [across * binning, down * binning], centre } as const
  return checkedAgainstViews({ geometry, channels: [channel], warnings }, { about: 'angles' }, ini.name)
}
