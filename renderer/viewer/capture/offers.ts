import { rounded } from '../../../core/base/numbers'
import type { Capture, CaptureCoat } from '../../../core/data/review/capture'
import { unitLabel } from '../../format'
import { ANY_ENERGY } from '../layers'
import { formatReading, mainSize } from '../measure/wording'
import type { Review } from '../review'
import { snapshotOf } from '../snapshot'
import type { Painted } from '../use-pictures'

/** Something on screen that can become a series. */
export interface Offer {
  readonly content: Capture['content']
  readonly title: string
  order(): Capture | Promise<Capture>
}

function coatOf({ layer, ramp, low, high, opacity }: Painted): CaptureCoat {
  const terms = layer.source.terms.map(({ voxels: { job, map, suv }, weight }) => ({ job, map, suv, weight }))
  const label = `${layer.kind === 'attenuation' ? 'CT' : layer.label} ${unitLabel(layer.unit)}`.trim()
  return { source: { terms, offset: layer.source.offset }, label, ramp, low, high, opacity }
}

const base64Of = (blob: Blob) =>
  new Promise<string>((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result).split(',')[1])
    reader.onerror = () => reject(reader.error)
    reader.readAsDataURL(blob)
  })

async function keyImage({ shown, measurements, readings, lengthUnit }: Review): Promise<Capture> {
  const picture = snapshotOf(document.querySelector('[data-view]')!.parentElement!)
  const chosen = measurements.all.value.find(({ number }) => number === measurements.selected.value)
  const [reading] = chosen ? readings.of(chosen) : []
  const figures =
    chosen &&
    `${chosen.name ?? `#${chosen.number}`}: ${(reading && formatReading(reading)) || mainSize(chosen, lengthUnit.value)}.`
  const ids = shown.pictures.value.flatMap(({ results }) => results.map(({ id }) => id))
  return { content: 'key', png: await base64Of(await picture), shown: ids, figures: figures ?? '' }
}

export function offersOf(review: Review): Offer[] {
  const { shown, planes, view, active } = review
  const [own, { coats }] = [shown.own.value, shown.pictures.value.at(-1)!]
  const offers: Offer[] = []
  if (coats.length > 1) {
    const name = active.value === 'volume' ? planes.main.value : active.value
    const content = coats.some(({ layer }) => layer.kind === 'activity') ? 'fusion' : 'overlay'
    const what =
      content === 'fusion'
        ? 'Fusion'
        : `${coats
            .slice(1)
            .map(({ layer }) => layer.label)
            .join(', ')} overlay`
    const { low, high, layer } = coats[coats.length - 1]
    const slab = planes.slabOf(name)
    offers.push({
      content,
      title: `${what} ${name}, ${rounded(low)} to ${rounded(high)} ${unitLabel(layer.unit)}`.trim(),
      order: () => ({
        ...{ content, coats: coats.map(coatOf), plane: planes.planes.value[name] },
        slab: slab && { mode: slab.mode, thickness: slab.thickness },
      }),
    })
  }
  if (own.name === ANY_ENERGY)
    offers.push({
      content: 'energy',
      title: `CT at ${view.keV} keV`,
      order: () => ({ content: 'energy', keV: view.keV }),
    })
  if (own.kind === 'activity' && !planes.flat.value)
    offers.push({
      content: 'mip',
      title: 'Rotating MIP',
      order: () => ({ content: 'mip', coat: coatOf(shown.inGrey(own)) }),
    })
  return [...offers, { content: 'key', title: 'Key image', order: () => keyImage(review) }]
}
