import { range } from '../../core/base/numbers'
import { layoutOf, type ScanLayout } from '../../core/data/scan/layout'
import type { Geometry } from '../../core/geometry/geometry'
import type { Json, ScanForm } from '../../electron/workers/tasks/scan-form'
import { ORDERS } from './fields'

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

/** An order as the form's menu has it. One of two axes gets a row between them, which such an array ignores. */
function spelt(order: unknown): string {
  const axes: string[] =
    String(order)
      .toLowerCase()
      .match(/view|row|column/g) ?? []
  return (axes.length === 2 ? [axes[0], 'row', axes[1]] : axes).join(', ')
}

/** The same file with its pairs spelt out, as the form's fields need them. */
export function editable(file: Json): Json {
  const copy = structuredClone(file)
  for (const path of ['geometry.pixelSize', 'geometry.centre']) {
    const pair = [valueAt(copy, path)].flat().map((value) => (typeof value === 'number' ? value : undefined))
    setValue(copy, path, [pair[0], pair[1]])
  }
  if (!Array.isArray(copy.channels) || copy.channels.length === 0) copy.channels = [{}]
  for (const channel of copy.channels as Json[])
    if (isNode(channel) && channel.order) channel.order = spelt(channel.order)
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

/** Enough of a scan file to make pictures from, and in words what had to be assumed. Nothing until it names its data. */
export function provisional(file: Json, views = 360): { file: Json; assumed: string[] } | undefined {
  if (!valueAt(file, 'channels.0.data')) return undefined
  const copy = JSON.parse(JSON.stringify(file)) as Json & { geometry: Json }
  const { geometry } = copy
  const assumed: string[] = []
  if (geometry.type !== 'parallel' && !(geometry.type && geometry.sourceToAxis && geometry.sourceToDetector)) {
    geometry.type = 'parallel'
    assumed.push('a parallel beam')
  }
  const isListed = typeof geometry.angles === 'string' || Array.isArray(geometry.angles)
  if (!isListed && !valueAt(copy, 'geometry.angles.step') && !valueAt(copy, 'channels.0.angles')) {
    setValue(copy, 'geometry.angles.step', 360 / views)
    assumed.push('a full turn')
  }
  const [first] = finished(copy).channels as Json[]
  return { file: { ...finished(copy), name: undefined, channels: [{ kind: 'line-integrals', ...first }] }, assumed }
}

/** Goes on to the next order of the axes. A step that spread the views over a half or a full turn still does. */
export function swapAxes(file: Json, shape: ScanForm['shape']): void {
  const axesOf = (order: string) => order.split(', ')
  const orders = shape?.[1] === 1 ? ORDERS.slice(0, 2) : ORDERS
  const now = String(valueAt(file, 'channels.0.order') ?? ORDERS[0])
  const isViewFirst = now.indexOf('view') < now.indexOf('column')
  const next = orders.length === 2 ? orders[Number(isViewFirst)] : orders[(orders.indexOf(now) + 1) % orders.length]
  for (const channel of file.channels as Json[]) channel.order = next
  const step = valueAt(file, 'geometry.angles.step')
  if (!shape || typeof step !== 'number') return
  const becomesView = orders.length === 2 ? 'column' : axesOf(now)[axesOf(next).indexOf('view')]
  const views = shape[axesOf(ORDERS[0]).indexOf(becomesView)]
  const arc = [180, 360].find((whole) => Math.abs(Math.abs(step) * shape[0] - whole) < 0.01)
  if (arc) setValue(file, 'geometry.angles.step', (Math.sign(step) * arc) / views)
}

/** The scanner turned the other way. Angles in a file of their own cannot be changed here. */
export function reverse(file: Json): void {
  for (const holder of [file.geometry, ...(file.channels as Json[])] as Json[]) {
    const { angles } = holder
    if (Array.isArray(angles)) holder.angles = angles.map((angle: number) => -angle)
    else if (isNode(angles) && typeof angles.step === 'number') angles.step = -angles.step
  }
}

/** What the form describes so far, or nothing while that cannot be drawn. */
export function layoutFrom(file: Json, shape: ScanForm['shape'], known?: ScanLayout): ScanLayout | undefined {
  const number = (path: string) => {
    const value = valueAt(file, path)
    return typeof value === 'number' && Number.isFinite(value) ? value : undefined
  }
  const type = valueAt(file, 'geometry.type') as Geometry['type'] | undefined
  const columns = number('channels.0.raw.columns') ?? shape?.[2] ?? known?.geometry.columns
  const rows = number('channels.0.raw.rows') ?? shape?.[1] ?? known?.geometry.rows ?? 1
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
  const angles = range(shape?.[0] ?? known?.views[0] ?? 1).map(
    (view) => (number('geometry.angles.start') ?? 0) + view * (step ?? 0),
  )
  return layoutOf(geometry, [{ angles }])
}
