import { range } from '../../base/numbers'
import type { Acquisition } from '../../data/pet/acquisition'
import { inPatient } from '../../data/pet/placement'
import type { PetScan } from '../../data/pet/scan'
import { averagedOnto } from '../../geometry/average-onto'
import { firstVoxel, type Grid } from '../../geometry/grid'
import { firstPlanes, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { bytesOf, utf8 } from '../bytes'
import { formatMoment } from '../moments'
import { SCAN_FORMAT } from '../scans/scan-format'

export type NamedFiles = Record<string, Uint8Array>

function interfile(name: string, ending: string, keys: Record<string, unknown>, values: Float32Array): NamedFiles {
  const all = {
    '!INTERFILE': '',
    '!imaging modality': 'PT',
    'name of data file': `${name}.${ending}`,
    '!type of data': 'PET',
    'imagedata byte order': 'LITTLEENDIAN',
    '!PET STUDY (General)': '',
    '!number format': 'float',
    '!number of bytes per pixel': 4,
    ...keys,
    'number of time frames': 1,
    '!END OF INTERFILE': '',
  }
  const lines = Object.entries(all).map(
    ([key, value]) => `${key} := ${Array.isArray(value) ? `{${value.join(',')}}` : value}\n`,
  )
  return { [`${name}.h${ending}`]: utf8(lines.join('')), [`${name}.${ending}`]: bytesOf(values) }
}

/** NAME.hs and NAME.s, in STIR's dialect. */
export function sinogramFiles(name: string, scanner: Scanner, values: Float32Array): NamedFiles {
  const { views, bins, segments, binSize } = scanner
  const [stored, width] = [new Float32Array(values.length), planeCount(scanner)]
  let at = 0
  for (const [index, first] of firstPlanes(scanner).entries()) {
    for (const view of range(views)) {
      for (let plane = first; plane < first + segments[index].planes; plane++)
        for (let bin = 0; bin < bins; bin++) stored[at++] = values[(view * bins + bin) * width + plane]
    }
  }
  const axes = {
    'tangential coordinate': bins,
    'axial coordinate': segments.map(({ planes }) => planes),
    view: views,
    segment: segments.length,
  }
  const keys = {
    '!PET data type': 'Emission',
    'applied corrections': [binSize ? 'arc correction' : 'None'],
    'number of dimensions': 4,
    ...Object.fromEntries(
      Object.entries(axes).flatMap(([label, size], axis) => [
        [`matrix axis label [${axis + 1}]`, label],
        [`!matrix size [${axis + 1}]`, size],
      ]),
    ),
    'minimum ring difference per segment': segments.map(({ least }) => least),
    'maximum ring difference per segment': segments.map(({ most }) => most),
    'Scanner parameters': '',
    'Scanner type': scanner.name,
    'Number of rings': scanner.rings,
    'Number of detectors per ring': scanner.crystals,
    'Inner ring diameter (cm)': scanner.radius / 5,
    'Average depth of interaction (cm)': 0,
    'Distance between rings (cm)': scanner.ringSpacing / 10,
    'View offset (degrees)': scanner.viewOffset,
    'Maximum number of non-arc-corrected bins': bins,
    'End scanner parameters': '',
    ...(binSize && { 'effective central bin size (cm)': binSize / 10 }),
  }
  return interfile(name, 's', keys, stored)
}

function imageFiles(name: string, grid: Grid, values: Float32Array): NamedFiles {
  const axes = ['x', 'y', 'z'].flatMap((label, axis) => [
    [`matrix axis label [${axis + 1}]`, label],
    [`!matrix size [${axis + 1}]`, grid.size[axis]],
    [`scaling factor (mm/pixel) [${axis + 1}]`, grid.voxel[axis]],
    [`first pixel offset (mm) [${axis + 1}]`, axis < 2 ? firstVoxel(grid)[axis] : 0],
  ])
  return interfile(
    name,
    'v',
    { '!PET data type': 'Image', 'number of dimensions': 3, ...Object.fromEntries(axes) },
    values,
  )
}

/** The scan.json of a simulation, with the keys that name its data. */
export function scanFileOf(acquisition: Acquisition, keys: object): Uint8Array {
  const { calibration, nuclide, duration, scanStart, injection, dose, weight, energyWindow, energyResolution } =
    acquisition
  const [scanTime, injectionTime] = [scanStart, injection].map((moment) =>
    moment === undefined ? undefined : formatMoment(moment),
  )
  const described = {
    ...{ format: SCAN_FORMAT, modality: 'PET', simulated: true, ...keys, energyWindow, energyResolution },
    ...{ calibration, nuclide, duration, scanTime, injectionTime, dose, weight },
  }
  return utf8(`${JSON.stringify(described, null, 2)}\n`)
}

/** A simulated scan as scan.json and its Interfile data. */
export function simulatedScanFiles(scan: PetScan): NamedFiles {
  const { scanner, acquisition, attenuation } = scan
  const sinograms = {
    prompts: scan.prompts?.read(scanner),
    normalisation: scan.efficiency?.(scanner).map((efficiency) => 1 / efficiency),
    ...Object.fromEntries(scan.background.map(({ label, read }) => [label, read(scanner)])),
  }
  const files: NamedFiles = {}
  const paths: Record<string, string> = {}
  for (const [name, values] of Object.entries(sinograms)) {
    if (!values) continue
    Object.assign(files, sinogramFiles(name, scanner, values))
    paths[name] = `${name}.hs`
  }
  if (attenuation?.kind === 'map') {
    const { grid } = attenuation.volume
    Object.assign(
      files,
      imageFiles(
        'attenuation',
        grid,
        averagedOnto(attenuation.volume, inPatient(grid, scan)).values.map((perMm) => 10 * perMm),
      ),
    )
    paths.attenuationMap = 'attenuation.hv'
  }
  return { ...files, 'scan.json': scanFileOf(acquisition, paths) }
}
