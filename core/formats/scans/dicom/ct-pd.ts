import { degrees, mean } from '../../../base/numbers'
import { LARGEST_INTEGRAL } from '../../../corrections/data-kind'
import type { RawChannel } from '../../../corrections/flat-field'
import type { ViewShift } from '../../../geometry/geometry'
import type { Reading } from '../assemble'
import { kindOf, levelsOf } from '../levels'
import { turned } from '../orientation'
import type { Views } from '../views'
import type { CtPdView } from './ct-pd-tags'
import { beamIn, positionIn } from './header'
import type { Projection, ReadPixels } from './projection'

// The format's y points up and its angle runs anticlockwise as seen from the table. Ours are the negatives of both.

/** Millimetres: two sources whose tables or focal spots differ by less share one geometry. */
const SAME = 0.01

function shiftOf({ detector, z, spot }: CtPdView): Required<Pick<ViewShift, 'source' | 'table'>> {
  const radius = detector.sourceToAxis + spot.radius
  return {
    source: [-radius * Math.sin(spot.angle), detector.sourceToAxis - radius * Math.cos(spot.angle), spot.z],
    table: z,
  }
}

/** Whether two series can be channels of one scan, whose angles alone may differ. */
export function shareGeometry(first: readonly Projection[], second: readonly Projection[]): boolean {
  const places = (view: Projection) => Object.values(shiftOf(view.ctPd!)).flat()
  return (
    first.length === second.length &&
    JSON.stringify(first[0].ctPd!.detector) === JSON.stringify(second[0].ctPd!.detector) &&
    first.every((view, at) => {
      const other = places(second[at])
      return places(view).every((mm, part) => Math.abs(mm - other[part]) < SAME)
    })
  )
}

/** The format's angle wraps around at each turn. */
function anglesOf(views: readonly CtPdView[]): number[] {
  let last = -degrees(views[0].angle)
  return views.map(({ angle }) => {
    const wrapped = 0 - degrees(angle)
    return (last = wrapped + 360 * Math.round((last - wrapped) / 360))
  })
}

/** The bowtie's shape across the columns, and the tube current's factor on it in each view. */
function openBeamOf(views: readonly CtPdView[], { rows, columns }: Views): Pick<RawChannel, 'flat' | 'exposure'> {
  if (!views.every(({ photons }) => photons)) return {}
  const shape = new Float64Array(columns)
  for (const { photons } of views)
    for (let column = 0; column < columns; column++) shape[column] += photons![column % photons!.length] / views.length
  const usual = mean(shape)
  return {
    flat: new Float32Array(rows * columns).map((_, at) => shape[at % columns]),
    exposure: views.map(({ photons }) => mean(photons!) / usual),
  }
}

async function channelOf(series: readonly Projection[], name: string, read: ReadPixels, warnings: string[]) {
  const views = series.map(({ ctPd }) => ctPd!)
  const [{ rows, columns, header }] = series
  const [{ detector, logged, hardeningCorrected, waterMu }] = views
  if (rows === columns)
    warnings.push(`${name} has a square detector, whose row was taken to vary fastest in the files.`)
  const stored: Views = { name, count: series.length, rows, columns, view: (index) => read(series[index]) }
  const frames = turned(stored, { transposed: rows === detector.columns })
  const kind = logged === undefined ? await kindOf(frames) : logged ? 'line-integrals' : 'counts'
  const open = openBeamOf(views, frames)
  // Without the logarithm, small values are shares of the open beam.
  const shares = kind === 'counts' && (await levelsOf(frames)).high < LARGEST_INTEGRAL
  const beam = beamIn(header, name, warnings)
  if (beam && hardeningCorrected)
    warnings.push(
      `The scanner has corrected ${name} for beam hardening, so a method that models the spectrum overcorrects.`,
    )
  return {
    ...{ ...frames, ...open, kind, angles: anglesOf(views), electronicNoise: 0, beam, waterMu },
    waterCorrected: hardeningCorrected,
    ...(shares && {
      kind: 'line-integrals',
      view: async (index: number) => (await frames.view(index)).map((share) => -Math.log(share)),
    }),
  } satisfies RawChannel
}

/** Series that share their geometry, one for each source or spectrum. */
export async function readCtPd(
  all: readonly (readonly Projection[])[],
  name: string,
  read: ReadPixels,
): Promise<Reading> {
  const warnings: string[] = []
  const channels = []
  for (const [at, series] of all.entries())
    channels.push(await channelOf(series, all.length > 1 ? `Spectrum ${at + 1} of ${name}` : name, read, warnings))
  const [series] = all
  const { shape, pixelSize, central, sourceToAxis, sourceToDetector } = series[0].ctPd!.detector
  if (shape === 'SPHERICAL') warnings.push(`The spherical detector of ${name} was taken as a cylinder.`)
  return {
    geometry: {
      ...{ type: 'cone', detector: shape === 'FLAT' ? 'flat' : 'arc', sourceToAxis, sourceToDetector, pixelSize },
      centre: [central[0] - 1, central[1] - 1],
      shifts: series.map(({ ctPd }) => shiftOf(ctPd!)),
      patientPosition: positionIn(series[0].header),
    },
    channels,
    waterMu: channels[0].waterMu,
    warnings,
  }
}
