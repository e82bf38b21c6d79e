import { range } from '../../core/base/numbers'
import { layoutOf, type ScanLayout } from '../../core/data/scan/layout'
import type { Geometry } from '../../core/geometry/geometry'
import type { Json, ScanForm } from '../../electron/workers/tasks/scan-form'

// A scan file while it is edited. Keys that the form does not show pass through unchanged.

const isNode = (value: unknown): value is Json => typeof value === 'object' && value !== null

export const valueAt = (file: Json, path: string): unknown =>
  path.split('.').reduce<unknown>((node, key) => (isNode(node) ? node[key] : undefined), file)

export function setValue(node: Json, path: string, value: unknown): void {
  const [key, ...rest] = path.split('.')
  if (rest.length === 0) return void (node[key] = value)
  const inner = node[key]
  // A pair may be written as its first value alone.
  if (!isNode(inner)) node[key] = /^\d+$/.test(rest[0]) ? [inner] : {}
  setValue(node[key] as Json, rest.join('.'), value)
}

/** The same file with its pairs spelt out, as the form's fields need them. */
export function editable(file: Json): Json {
  const copy = structuredClone(file)
  for (const path of ['geometry.pixelSize', 'geometry.centre']) {
    const pair = [valueAt(copy, path)].flat().map((value) => (typeof value === 'number' ? value : undefined))
    setValue(copy, path, [pair[0], pair[1]])
  }
  if (!Array.isArray(copy.channels) || copy.channels.length === 0) copy.channels = [{}]
  return copy
}

/** The file to save, without what the form has hidden. */
export function finished(file: Json): Json {
  const copy = JSON.parse(JSON.stringify(file)) as Json & { geometry: Json; channels: Json[] }
  const { geometry } = copy
  const [width, height] = geometry.pixelSize as (number | null)[]
  geometry.pixelSize = (width ?? height) ? [width ?? height, height ?? width] : undefined
  geometry.centre = (geometry.centre as (number | null)[]).map((value) => value ?? 'auto')
  if (geometry.type === 'parallel')
    for (const key of ['sourceToAxis', 'sourceToDetector', 'detector']) delete geometry[key]
  if (geometry.type !== 'cone') delete geometry.feedPerView
  for (const channel of copy.channels)
    if (channel.kind !== 'counts') for (const key of ['flat', 'dark']) delete channel[key]
  return copy
}

/** What the form describes so far, or nothing while that cannot be drawn. */
export function layoutFrom(file: Json, shape: ScanForm['shape'], known?: ScanLayout): ScanLayout | undefined {
  const number = (path: string) => {
    const value = valueAt(file, path)
    return typeof value === 'number' && Number.isFinite(value) ? value : undefined
  }
  const type = valueAt(file, 'geometry.type') as Geometry['type'] | undefined
  const columns = number('channels.0.raw.columns') ?? known?.geometry.columns ?? shape?.[2]
  const rows = number('channels.0.raw.rows') ?? known?.geometry.rows ?? shape?.[1] ?? 1
  const [sourceToAxis = 0, sourceToDetector = 0] =
    type === 'parallel' ? [] : [number('geometry.sourceToAxis'), number('geometry.sourceToDetector')]
  const width = number('geometry.pixelSize.0') ?? 1
  const placed = type === 'parallel' || (sourceToAxis > 0 && sourceToDetector >= sourceToAxis)
  if (!type || !columns || !placed || !(columns > 0 && rows > 0 && width > 0)) return undefined
  const geometry: Geometry = {
    ...{ type, columns, rows, sourceToAxis, sourceToDetector, startZ: 0 },
    detector: valueAt(file, 'geometry.detector') === 'arc' ? 'arc' : 'flat',
    pixelSize: [width, number('geometry.pixelSize.1') || width],
    centre: [number('geometry.centre.0') ?? (columns - 1) / 2, number('geometry.centre.1') ?? (rows - 1) / 2],
    feedPerView: number('geometry.feedPerView') ?? 0,
    patientPosition: valueAt(file, 'geometry.patientPosition') as Geometry['patientPosition'],
  }
  const step = number('geometry.angles.step')
  if (step === undefined && known) return { ...known, geometry }
  const angles = range(known?.views[0] ?? shape?.[0] ?? 1).map(
    (view) => (number('geometry.angles.start') ?? 0) + view * (step ?? 0),
  )
  return layoutOf(geometry, [{ angles }])
}
