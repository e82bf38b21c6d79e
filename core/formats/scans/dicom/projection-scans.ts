import { InputError } from '../../../base/errors'
import { sameName } from '../../../base/names'
import type { Attributes } from '../../../data/result/origin'
import { nameOf } from '../../dicom-in/file-address'
import { codeOf, numberOf, textOf } from '../../dicom-in/values'
import { pick, CARRIED } from '../../dicom-out/carried'
import { byNumber } from '../../files'
import type { ScanDraft } from '../assemble'
import { turned } from '../orientation'
import { checkedAgainstViews } from '../sense'
import type { Views } from '../views'
import { readCtPd, shareGeometry } from './ct-pd'
import { beamIn } from './header'
import { intensityOf } from './intensity'
import { cArmLayout, portalLayout, statedAngle } from './poses'
import type { Projection, ReadPixels } from './projection'
import { hasFixedDetector, sweepLayout } from './sweep'

/** Projections that make one scan: a series for each channel. */
export interface ProjectionScan {
  readonly id: string
  readonly name: string
  readonly series: Projection[][]
}

/** Radiographs from fewer directions are an ordinary examination. */
const MIN_ANGLES = 7

const spectrumOf = ({ ctPd, header }: Projection) => `${ctPd?.spectrum} ${textOf(header.KVP)}`

/** Each multi-frame radiograph is a sweep of its own. */
function seriesKey(view: Projection): string {
  const { header, ctPd, rows, columns, file } = view
  const sweep = (numberOf(header.NumberOfFrames) ?? 1) > 1 ? nameOf(file) : ''
  return [textOf(header.SeriesInstanceUID), rows, columns, ctPd ? spectrumOf(view) : sweep].join(' ')
}

const compare = (keyword: string, a: Projection, b: Projection) =>
  (numberOf(a.header[keyword]) ?? 0) - (numberOf(b.header[keyword]) ?? 0)

function seriesIn(projections: readonly Projection[]): Projection[][] {
  const groups = new Map<string, Map<string, Projection>>()
  for (const view of projections) {
    const key = seriesKey(view)
    // A file that was copied twice counts once. Some writers give every view one UID, so that alone does not tell.
    const identity = [
      view.header.SOPInstanceUID,
      view.header.InstanceNumber,
      view.index,
      view.ctPd?.angle,
      view.ctPd?.z,
      statedAngle(view),
    ]
    groups.set(key, (groups.get(key) ?? new Map()).set(identity.join(' '), view))
  }
  const inOrder = (a: Projection, b: Projection) =>
    compare('InstanceNumber', a, b) || byNumber(nameOf(a.file), nameOf(b.file)) || a.index - b.index
  return [...groups.values()]
    .map((views) => [...views.values()].filter((view) => view.ctPd || Number.isFinite(statedAngle(view))).sort(inOrder))
    .filter((views) => views[0]?.ctPd || new Set(views.map(statedAngle)).size >= MIN_ANGLES)
    .sort(
      ([a], [b]) =>
        byNumber(a.ctPd?.spectrum ?? '', b.ctPd?.spectrum ?? '') ||
        compare('SeriesNumber', a, b) ||
        compare('KVP', a, b),
    )
}

/** Whether two series are different sources or spectra of one examination. */
const arePartners = (a: Projection, b: Projection): boolean =>
  Boolean(a.ctPd && b.ctPd) &&
  a.header.StudyInstanceUID === b.header.StudyInstanceUID &&
  spectrumOf(a) !== spectrumOf(b)

export function scansIn(projections: readonly Projection[]): ProjectionScan[] {
  const scans: Projection[][][] = []
  for (const series of seriesIn(projections)) {
    const home = scans.find(
      (scan) => scan.every(([view]) => arePartners(view, series[0])) && shareGeometry(scan[0], series),
    )
    if (home) home.push(series)
    else scans.push([series])
  }
  return scans.map((series, at) => {
    const { header, ctPd } = series[0][0]
    const title = [textOf(header.SeriesNumber), textOf(header.SeriesDescription)].filter(Boolean).join(' ')
    const kind = ctPd ? 'CT' : codeOf(header.Modality)
    return { id: `p${at + 1}`, name: `${kind} projection series ${title}`.trim(), series }
  })
}

export const isCalled = ({ id, series }: ProjectionScan, wanted: string): boolean =>
  [
    id,
    ...series.flatMap(([{ header }]) => [header.SeriesInstanceUID, header.SeriesNumber, header.SeriesDescription]),
  ].some((name) => name !== undefined && sameName(textOf(name), wanted))

/** A second source that cannot join the first is passed over with a warning. Unrelated scans need a choice. */
export function chooseScan(input: string, scans: ProjectionScan[], wanted: string | undefined, warnings: string[]) {
  const list = (some: ProjectionScan[]) =>
    some.map(({ id, name, series }) => `\n  ${id}  ${name}, ${series[0].length} views`).join('')
  const [first, ...others] = scans.filter((scan) => wanted === undefined || isCalled(scan, wanted))
  if (!first) throw new InputError(`${input} has no series "${wanted}". It holds:${list(scans)}`)
  if (!others.every(({ series }) => arePartners(series[0][0], first.series[0][0])))
    throw new InputError(
      `${input} holds ${others.length + 1} scans. Choose one with --series ID:${list([first, ...others])}`,
    )
  for (const { id, name } of others)
    warnings.push(
      `Another source, ${name}, has its own detector or path and was left out. Open it with --series ${id}.`,
    )
  return first
}

async function readRadiographs(series: Projection[], name: string, read: ReadPixels) {
  const [{ header, rows, columns }] = series
  const layoutOf =
    codeOf(header.Modality) === 'RTIMAGE' ? portalLayout : hasFixedDetector(header) ? sweepLayout : cArmLayout
  const { geometry, angles, turn = {}, doubt, warnings = [] } = layoutOf(series, name)
  const stored: Views = { name, count: series.length, rows, columns, view: (index) => read(series[index]) }
  const views = turned(stored, turn)
  const beam = beamIn(series[series.length >> 1].header, name, warnings)
  const channel = { ...views, ...(await intensityOf(series, views, warnings)), angles, electronicNoise: 0, beam }
  const reading = { geometry, channels: [channel], warnings }
  return doubt ? checkedAgainstViews(reading, doubt, name) : reading
}

/** The result joins the study, but lies in a frame of reference of its own. */
const INHERITED = [...CARRIED.study, ...CARRIED.ct, ...CARRIED.exposure].filter(
  (keyword) => keyword !== 'FrameOfReferenceUID',
)

/** `headers` holds the whole header of each channel's first file. */
export async function draftOfScan(
  { name, series }: ProjectionScan,
  headers: Attributes[],
  read: ReadPixels,
): Promise<ScanDraft> {
  const reading = series[0][0].ctPd ? await readCtPd(series, name, read) : await readRadiographs(series[0], name, read)
  const acquisitions = headers.map((header) => pick(header, INHERITED))
  const named = ['Manufacturer', 'ManufacturerModelName', 'StationName'].map((keyword) => textOf(headers[0][keyword]))
  const machine = named.filter(Boolean).join(' ') || undefined
  return { ...reading, name, machine, origin: { attributes: acquisitions[0], acquisitions } }
}
