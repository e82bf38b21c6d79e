import { range } from '../../base/numbers'
import { estimateAxis } from '../../corrections/axis/estimate'
import { correctedChannel } from '../../corrections/flat-field'
import type { Geometry } from '../../geometry/geometry'
import type { Reading } from './assemble'
import { centralRow } from './central-rows'
import { turned } from './orientation'

// In a fan, a ray is seen again from the other side half a turn later, less or more twice its fan angle. Which it is
// depends on the sense of rotation, so the data tell the sense where a file does not. A mirror they cannot tell.

/** What makers leave open. */
export interface Doubt {
  /** What is wrong, if the reading does not fit the data. */
  readonly about: 'angles' | 'columns'
  /** Whether that is also assumed where the data cannot tell. */
  readonly likely?: boolean
}

const MAX_VIEWS = 360
/** One sense wins where its opposite rays differ by less than this share of the other's mean square. */
const CLEARLY_BETTER = 0.8
/** Mismatches below this are rounding. */
const NEGLIGIBLE = 1e-6
/** A fit this good is believed rather than a file that differs from it by more columns than an estimate errs. */
const [GOOD_FIT, USUAL_ERROR] = [0.02, 0.3]

/** The axis and its mismatch under the reading's angles, and under their negatives. */
async function fitsOf({ geometry, channels: [raw] }: Reading) {
  const { columns } = raw
  const count = Math.min(raw.angles.length, MAX_VIEWS)
  const views = range(count).map((at) => Math.round((at * (raw.angles.length - 1)) / Math.max(count - 1, 1)))
  const channel = await correctedChannel(raw)
  const rows = new Map<number, Float32Array>()
  const lineIntegrals = async (at: number) => {
    if (!rows.has(at)) rows.set(at, await centralRow(channel, raw, views[at], geometry.centre?.[1]))
    return rows.get(at)!.slice()
  }
  const { detector = 'flat', sourceToAxis = 0, sourceToDetector = 0, pixelSize = [1, 1] } = geometry
  const fan: Geometry = {
    ...{ type: 'fan', detector, sourceToAxis, sourceToDetector, pixelSize, columns, rows: 1 },
    ...{ centre: [(columns - 1) / 2, 0], startZ: 0, feedPerView: 0 },
  }
  const fit = (sign: number) =>
    estimateAxis({ angles: views.map((view) => sign * raw.angles[view]), electronicNoise: 0, lineIntegrals }, fan)
  return [await fit(1), await fit(-1)]
}

function reversed(reading: Reading, { about }: Doubt): Reading {
  const { geometry, channels } = reading
  if (about === 'angles')
    return { ...reading, channels: channels.map((raw) => ({ ...raw, angles: raw.angles.map((angle) => 0 - angle) })) }
  const [column, row] = geometry.centre ?? []
  return {
    ...reading,
    geometry: {
      ...geometry,
      centre: [column === undefined ? undefined : channels[0].columns - 1 - column, row],
      roll: geometry.roll && -geometry.roll,
    },
    channels: channels.map((raw) => turned(raw, { columnsFlipped: true })),
  }
}

/** A cone or fan scan with its sense of rotation, and any axis that it states, checked against its own views. */
export async function checkedAgainstViews(reading: Reading, doubt: Doubt, name: string): Promise<Reading> {
  const fits = await fitsOf(reading)
  const [asRead, otherwise] = fits.map((fit) => (fit?.mismatch ?? NaN) + NEGLIGIBLE)
  const clear = Math.min(asRead, otherwise) < CLEARLY_BETTER * Math.max(asRead, otherwise)
  const reverse = clear ? otherwise < asRead : Boolean(doubt.likely)
  const warnings = [
    ...(reading.warnings ?? []),
    clear
      ? `${name} does not settle the sense of rotation, so it was found from opposite rays. The image may still be ` +
        'mirrored: check left and right on a known object.'
      : `Neither ${name} nor the views settle the sense of rotation, so the usual one was assumed. Check the image ` +
        'for doubled edges, and left and right on a known object.',
  ]
  let { geometry } = reading
  const [stated, row] = geometry.centre ?? []
  const fit = fits[reverse ? 1 : 0]
  if (
    stated !== undefined &&
    fit?.mismatch !== undefined &&
    fit.mismatch < GOOD_FIT &&
    Math.abs(fit.column - stated) > USUAL_ERROR
  ) {
    const off = Math.abs(fit.column - stated).toFixed(1)
    warnings.push(`The views put the rotation axis ${off} columns from where ${name} does, so it was estimated.`)
    geometry = { ...geometry, centre: [undefined, row], roll: undefined }
  }
  const checked = { ...reading, geometry, warnings }
  return reverse ? reversed(checked, doubt) : checked
}
