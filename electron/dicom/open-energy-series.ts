import { InputError } from '../../core/base/errors'
import { areEnergyPair } from '../../core/data/scan/acquisition'
import type { ImageSeries } from '../../core/data/scan/image-series'
import { titleOf } from '../../core/formats/dicom-in/build-series'
import type { SeriesEntry } from '../../core/formats/dicom-in/series-entry'
import { findSeries, requireSeries } from './find-series'
import { loadSeries } from './load-series'
import { chooseSeries, listing } from './open-series'

const energyOf = ({ keV, kVp }: SeriesEntry): number | undefined => keV ?? kVp

/** Attenuation volumes, or single slices where there are none: no localizers, pictures, PET or material maps. */
function candidatesAmong(entries: readonly SeriesEntry[]): SeriesEntry[] {
  const measured = entries.filter(({ modality, unit }) => modality === 'CT' && (unit === 'HU' || unit === '1/mm'))
  const volumes = measured.filter(({ kind }) => kind === 'volume')
  return volumes.length > 0 ? volumes : measured.filter(({ kind }) => kind === 'slice')
}

const isEnergy = ({ acquisition }: SeriesEntry) => !acquisition?.derived

/** Of one scan's series: two alone, or monoenergetic ones that all differ. */
function plainSet(scan: SeriesEntry[]): SeriesEntry[] | undefined {
  const monoenergetic = scan.filter(({ keV }) => keV !== undefined)
  const distinct = monoenergetic.length >= 2 && new Set(monoenergetic.map(energyOf)).size === monoenergetic.length
  return distinct ? monoenergetic : scan.length === 2 ? scan : undefined
}

/** The series that plainly make a set, lowest energy first. If none do, `decompose` judges those that look like one. */
function energySetAmong(entries: readonly SeriesEntry[]): SeriesEntry[] | undefined {
  const candidates = candidatesAmong(entries)
  const energies = candidates.filter(isEnergy)
  const scanOf = (one: SeriesEntry) => energies.filter((other) => areEnergyPair(one.acquisition!, other.acquisition!))
  const scans = [...new Map(energies.map(scanOf).map((scan) => [scan.map(({ id }) => id).join(), scan])).values()]
  const spectral = scans.filter((scan) => new Set(scan.map(energyOf)).size > 1)
  if (spectral.length > 1) return undefined
  const set = plainSet(spectral[0] ?? (energies.length > 1 ? energies : candidates))
  return set?.sort((a, b) => (energyOf(a) ?? 0) - (energyOf(b) ?? 0))
}

/** Why CT series that were found are no energies. */
const leftOut = (entries: readonly SeriesEntry[]) =>
  entries
    .flatMap((entry) => {
      const { acquisition, unitNote, unit } = entry
      if (acquisition?.derived)
        return `\n"${titleOf(entry)}" is ${acquisition.derived}: it is derived, and not an image at one energy.`
      return acquisition && unit !== 'HU' && unit !== '1/mm'
        ? `\n"${titleOf(entry)}" is not in HU. ${unitNote ?? ''}`.trimEnd()
        : []
    })
    .join('')

async function chooseAll(paths: readonly string[], wanted: readonly string[]) {
  const apart = []
  for (const path of paths) apart.push(requireSeries(path, await findSeries([path])))
  const own = apart.map(({ series }) => (series.length === 1 ? series : candidatesAmong(series)))
  const oneEach = own.every(({ length }) => length === 1) && new Set(own.flat().map(({ id }) => id)).size === own.length
  if (wanted.length === 0 && paths.length > 1 && oneEach) {
    return { entries: own.flat(), warnings: apart.flatMap(({ warnings }) => warnings) }
  }
  // The paths may be the single files of a series, or folders that hold more than the pair.
  const { series, warnings } = paths.length === 1 ? apart[0] : await findSeries(paths)
  const place = paths.length > 2 ? `${paths[0]} and the other files` : paths.join(' and ')
  const entries = wanted.length > 0 ? wanted.map((name) => chooseSeries(place, series, name)) : energySetAmong(series)
  if (entries) return { entries, warnings }
  const cure =
    candidatesAmong(series).filter(isEnergy).length < 2
      ? 'Material maps need two CT series of different energies, and there are fewer'
      : 'Choose the series with --series ID --series ID; several could be meant'
  throw new InputError(`${cure} in ${place}:${listing(series)}${leftOut(series)}`)
}

/** A series from each path, or the set that the paths hold between them, or those that `wanted` names. */
export async function openEnergySeries(
  paths: readonly string[],
  wanted: readonly string[] = [],
): Promise<ImageSeries[]> {
  const { entries, warnings } = await chooseAll(paths, wanted)
  const loaded: ImageSeries[] = []
  for (const entry of entries) {
    const series = await loadSeries(entry)
    loaded.push({ ...series, warnings: [...warnings, ...series.warnings] })
  }
  return loaded
}
