import { InputError } from '../../base/errors'
import { extremes } from '../../base/numbers'
import { aligned } from '../../corrections/axis'
import { withKind } from '../../corrections/data-kind'
import { correctedChannel, type CorrectedChannel, type RawChannel } from '../../corrections/flat-field'
import { unknownPixelSizeText, type DataKind, type Scan } from '../../data/scan/scan'
import type { Geometry } from '../../geometry/geometry'
import { settled } from '../../geometry/shifts'

/** What a reader found. What it leaves out is assumed or estimated here, with a warning. */
export interface ScanDraft extends Pick<Scan, 'name' | 'waterMu' | 'roughBeam' | 'origin' | 'machine'> {
  readonly geometry: Pick<Geometry, 'type'> &
    Partial<Omit<Geometry, 'centre' | 'rows' | 'columns'>> & {
      readonly centre?: readonly [number | undefined, number | undefined]
    }
  readonly channels: readonly RawChannel[]
  readonly warnings?: readonly string[]
}

export type Reading = Omit<ScanDraft, 'name'> & Partial<Pick<ScanDraft, 'name'>>

/** Millimetres. */
const LONGEST = 1e9

function checkChannels({ name, channels, geometry }: ScanDraft, warn: (sentence: string) => void): void {
  const [first] = channels
  for (const { name: data, rows, columns, angles, exposure } of channels) {
    for (const [key, list] of Object.entries({ exposure, shifts: geometry.shifts })) {
      if (list && list.length !== angles.length)
        throw new InputError(`${name}: "${key}" has ${list.length} entries, but ${data} has ${angles.length} views.`)
    }
    if (rows !== first.rows || columns !== first.columns) {
      throw new InputError(
        `The views of ${data} are ${rows} x ${columns}, and those of ${first.name} are ${first.rows} x ${first.columns}.`,
      )
    }
    const [lowest, highest] = extremes(angles)
    if (!angles.every(Number.isFinite)) throw new InputError(`Some angles of ${name} are not numbers.`)
    if (!(highest > lowest)) throw new InputError(`All views of ${name} have the same angle. Check "angles".`)
    if (highest - lowest < 6.4 && angles.length > 40)
      warn(
        `The angles of ${name} span only ${(highest - lowest).toFixed(2)}°. If they are radians, give them in degrees.`,
      )
  }
}

function geometryOf(
  { name, geometry, channels: [{ rows, columns }] }: ScanDraft,
  warn: (sentence: string) => void,
): Geometry {
  const { detector = 'flat', startZ = 0, feedPerView = 0, pixelSize = [1, 1], centre = [] } = geometry
  const type = geometry.type === 'cone' && rows === 1 ? 'fan' : geometry.type
  const { sourceToAxis = 0, sourceToDetector = 0 } = type === 'parallel' ? {} : geometry
  if (type !== 'parallel' && !(sourceToAxis > 0 && sourceToDetector >= sourceToAxis)) {
    throw new InputError(
      `${name}: a ${type} scan needs "sourceToAxis" and "sourceToDetector" in mm, and the detector cannot be nearer than the axis.`,
    )
  }
  const moves = (geometry.shifts ?? []).flatMap((shift) => Object.values(shift).flat())
  const lengths = [sourceToDetector, startZ, feedPerView, ...pixelSize, ...centre, ...moves]
  if (!lengths.every((length = 0) => Math.abs(length) < LONGEST) || pixelSize.some((pitch) => pitch < 1 / LONGEST))
    throw new InputError(`${name} gives a distance or a pixel size that no scanner has. Lengths are in mm.`)
  if (detector === 'arc' && type === 'tomosynthesis')
    throw new InputError(`${name}: tomosynthesis needs a flat detector.`)
  if (detector === 'arc' && type !== 'parallel' && (columns * pixelSize[0]) / sourceToDetector > 3) {
    throw new InputError(`${name}: the arc detector would reach around the source. Check that "pixelSize" is in mm.`)
  }
  if (!geometry.pixelSize) warn(unknownPixelSizeText(name))
  const [column = (columns - 1) / 2, row = (rows - 1) / 2] = centre
  const { tilt, roll, shifts, patientPosition } = geometry
  return settled({
    type,
    detector,
    sourceToAxis,
    sourceToDetector,
    rows,
    columns,
    pixelSize,
    centre: [column, rows === 1 ? 0 : row],
    startZ,
    feedPerView,
    ...{ tilt, roll, shifts, patientPosition },
  })
}

export async function assembleScan(draft: ScanDraft, close: () => void): Promise<Scan> {
  const warnings = new Set(draft.warnings)
  const warn = (sentence: string) => void warnings.add(sentence)
  checkChannels(draft, warn)
  const given = geometryOf(draft, warn)
  const channels: CorrectedChannel[] = []
  for (const raw of draft.channels) channels.push(await correctedChannel(raw))
  const found = draft.geometry.centre?.[0] === undefined ? await aligned(channels[0], given) : undefined
  if (found) warn(found.alignment.summary)
  const { name, waterMu, roughBeam, origin, machine } = draft
  const others = new Map<DataKind, Promise<Scan>>()
  function readAs(kind: DataKind): Promise<Scan> {
    if (!others.has(kind))
      others.set(kind, assembleScan({ ...draft, channels: draft.channels.map((raw) => withKind(raw, kind)) }, close))
    return others.get(kind)!
  }
  return {
    name,
    geometry: given,
    ...found,
    channels,
    waterMu,
    roughBeam,
    origin: draft.geometry.pixelSize
      ? origin
      : { attributes: {}, ...origin, marks: { ...origin?.marks, pixelSizeUnknown: true } },
    machine,
    close,
    readAs,
    warnings: () => [...warnings, ...channels.flatMap((channel) => channel.warnings())],
  }
}
