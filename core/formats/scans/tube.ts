import { messageOf } from '../../base/errors'
import type { Beam, Filter } from '../../physics/beam'
import { signalSpectrum } from '../../physics/beam-spectrum'
import { findMaterial } from '../../physics/materials'
import { ANODES } from '../../physics/tube'

export interface StatedTube {
  readonly kVp?: number
  /** A symbol or a name. */
  readonly anode?: string
  /** As a list, or as an operator typed them. Where the file says nothing of them, typical ones are assumed later. */
  readonly filters?: string | readonly Filter[]
}

const NO_FILTER = /^(no|none|no ?filter|open|air|empty|0*[.,]?0*|-+)$/i
const THICKNESS = /(\d*[.,]?\d+)\s*(mm|[uµμ]m)?/i

function symbolOf(name: string): string | undefined {
  try {
    const { parts } = findMaterial(
      name
        .normalize('NFKC')
        .replaceAll(/filter|[^a-z]/gi, '')
        .replace(/^alu(minum)?$/i, 'aluminium'),
    )
    return parts.length === 1 ? parts[0].element.symbol : undefined
  } catch {
    return undefined
  }
}

/** From such as "0.2Cu", "Al 1mm" and "Al 0.5mm + Cu 38um". Nothing where a part lacks its material or thickness. */
function filtersIn(text: string): Filter[] | undefined {
  if (NO_FILTER.test(text.trim())) return []
  const layers = text.slice(0, 200).split(/[+;&/]|,\s|\band\b/i)
  const filters = layers.flatMap((layer) => {
    const [stated = '', size = '', unit = 'mm'] = THICKNESS.exec(layer) ?? []
    const material = symbolOf(layer.replace(stated, ' '))
    const mm = Number(size.replace(',', '.')) / (/^mm$/i.test(unit) ? 1 : 1000)
    return stated && material ? [{ material, mm }] : []
  })
  return filters.length === layers.length ? filters : undefined
}

/** The beam of the tube that a scanner's file states. A tube that cannot be modelled never stops a scan from opening. */
export function beamOfTube(tube: StatedTube, name: string, warnings: string[]): Beam | undefined {
  const { kVp, anode = '', filters: stated = [] } = tube
  if (!kVp) return undefined
  const filters = typeof stated === 'string' ? filtersIn(stated) : stated.filter(({ mm }) => mm > 0)
  const known = filters?.flatMap(({ material, mm }) => {
    const symbol = symbolOf(material)
    return symbol ? [{ material: symbol, mm }] : []
  })
  const target = symbolOf(anode)
  const beam: Beam = {
    kVp,
    anode: ANODES.find((symbol) => symbol === target) ?? 'W',
    ...(tube.filters !== undefined && { filters: known ?? [] }),
  }
  try {
    signalSpectrum(beam)
  } catch (error) {
    warnings.push(`The tube that ${name} states cannot be modelled, so the spectrum is unknown. ${messageOf(error)}`)
    return undefined
  }
  if (!beam.filters) return beam
  const text = typeof stated === 'string' ? stated : stated.map(({ material }) => material).join(', ')
  const lacking =
    !filters || known!.length < filters.length
      ? `its filter "${text.slice(0, 60)}" was not understood`
      : filters.length === 0
        ? 'no filter'
        : "not the tube's window or the detector"
  warnings.push(
    `${name} states ${kVp} kV, but ${lacking}. Complete the beam before relying on values from its spectrum.`,
  )
  return beam
}
