import { InputError } from '../../base/errors'
import { rounded } from '../../base/numbers'
import { AIR_HU, huPerUnit } from '../../data/result/energies'
import { marksOf } from '../../data/result/marks'
import type { Result, ResultMap } from '../../data/result/result'
import { suvGain } from '../../data/result/suv-basis'
import { CAPTURE_TITLES, type Capture, type CaptureCoat } from '../../data/review/capture'
import { completed } from '../../data/review/source'
import { isLearned } from '../../methods/denoise/settings'
import { stackOf } from '../measure'
import { derivedResult } from '../reformat/derived-result'
import { keyPicture, mipPictures, slicePictures, type SourceCoat } from './pictures'

/** By the id of their job. */
type Results = ReadonlyMap<string, Result>

type PictureOrder = Exclude<Capture, { content: 'energy' }>

/** A true CT series, in HU. */
function atEnergy(source: Result, keV: number, started: number): Result {
  const basis = source.maps.filter(({ energyWeights }) => energyWeights)
  if (basis.length === 0) throw new InputError('This result has no material maps, so it has only its own energy.')
  const { grid, axes, slab } = basis[0]
  const values = new Float32Array(basis[0].values.length).fill(AIR_HU)
  const area = grid.size[0] * grid.size[1]
  for (const map of basis) {
    const weight = huPerUnit(map.energyWeights!, keV)
    for (let at = 0; at < values.length; at += area) {
      const slice = map.values.subarray(at, at + area)
      for (let i = 0; i < area; i++) values[at + i] += weight * slice[i]
    }
  }
  const quantity = { kind: 'monoenergetic', keV } as const
  const sentence = `Computed at ${keV} keV from the material maps.`
  const map = { name: `vmi-${keV}`, grid, axes, slab, values, quantity, unit: 'HU' } as const
  return derivedResult(source, [map], { method: 'capture', settings: { keV }, sentence, started })
}

function coatOf(results: Results, { source, ...colouring }: CaptureCoat): SourceCoat {
  const terms = source.terms.map(({ job, map: index, suv, weight }) => {
    const map = results.get(job)?.maps.at(index)
    if (!map || (suv && !map.asSuv)) throw new InputError('The result has no such map.')
    const stack = stackOf(map)
    const slices = stack.slices.map((slice, z) => {
      const gain = suv ? suvGain(map.asSuv!, z) : 1
      return gain === 1 ? slice : slice.map((value) => value * gain)
    })
    return { voxels: { ...stack, slices }, weight }
  })
  return { ...colouring, source: { terms, offset: source.offset } }
}

/** The pictures hold no values, so their scales are stated. */
function scalesOf(order: PictureOrder): string {
  if (order.content === 'key') return order.figures
  const scales = (order.content === 'mip' ? [order.coat] : order.coats).map(
    ({ label, low, high, ramp }) => `${label} from ${rounded(low)} to ${rounded(high)} (${ramp})`,
  )
  const slab = order.content !== 'mip' && order.slab
  return `${scales.join('; ')}${slab ? `; ${slab.mode} through ${rounded(slab.thickness)} mm` : ''}.`
}

async function picturesOf(order: PictureOrder, results: Results) {
  if (order.content === 'key') return keyPicture(order.png)
  if (order.content === 'mip') return completed(mipPictures(coatOf(results, order.coat)))
  const coats = order.coats.map((coat) => coatOf(results, coat))
  return completed(slicePictures(coats, order.plane, order.slab))
}

/** What is on screen, as a result in the study of `source`. `results` are all that have a part in it. */
export async function captured(source: Result, order: Capture, results: Results): Promise<Result> {
  const started = performance.now()
  if (order.content === 'energy') return atEnergy(source, order.keV, started)
  const { content } = order
  const quantity = { kind: 'capture', content } as const
  const map: ResultMap = { name: 'image', ...(await picturesOf(order, results)), quantity, unit: 'none' }
  const parts = [source, ...results.values()]
  const frames = new Set(parts.map(({ origin }) => origin?.attributes.FrameOfReferenceUID))
  const warnings = content === 'fusion' && frames.size > 1 ? ['The PET and the CT are not registered.'] : []
  const marks = new Set(parts.flatMap(({ origin }) => marksOf(origin).map(({ label }) => `${label}.`)))
  const legend = [scalesOf(order), ...warnings, ...marks].join(' ').trim()
  const made = derivedResult(source, [{ ...map, quantity: { ...quantity, legend } }], {
    ...{ method: 'capture', warnings, started },
    settings: parts.some(({ report }) => isLearned(report)) ? { denoise: true } : {},
    sentence: `${CAPTURE_TITLES[content]}, as colour pictures. ${legend}`.trim(),
  })
  const { attributes = {}, marks: own } = source.origin ?? {}
  const origin = {
    ...source.origin,
    // A key image shows the corners of the views.
    attributes: { ...attributes, ...(content === 'key' && { BurnedInAnnotation: 'YES' }) },
    simulated: parts.some((part) => part.origin?.simulated) || undefined,
    marks: { pixelSizeUnknown: own?.pixelSizeUnknown, lossy: parts.some((part) => part.report.lossy) || own?.lossy },
  }
  return { ...made, origin }
}
