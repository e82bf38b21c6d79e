import type { Attributes } from '../../data/result/origin'
import { firstItemOf, itemsOf } from './values'

/** Groups that classic images hold as sequences too. */
const KEPT_WHOLE = new Set([
  'RealWorldValueMappingSequence',
  'ReferencedImageSequence',
  'DerivationImageSequence',
  'MultienergyCTCharacteristicsSequence',
  'MultienergyCTProcessingSequence',
])

const CLASSIC_KEYWORDS: Readonly<Record<string, string>> = {
  FrameType: 'ImageType',
  FrameAcquisitionNumber: 'AcquisitionNumber',
  FrameAcquisitionDateTime: 'AcquisitionDateTime',
  FrameAcquisitionDuration: 'ActualFrameDuration',
  XRayTubeCurrentInmA: 'XRayTubeCurrent',
  ExposureInmAs: 'Exposure',
  ExposureTimeInms: 'ExposureTime',
}

/** These are whole numbers under their classic keywords. */
const ROUNDED = new Set(['ActualFrameDuration', 'XRayTubeCurrent', 'Exposure', 'ExposureTime'])

function flatten(groups: Attributes): Attributes {
  const flat: Record<string, Attributes[string]> = {}
  for (const [group, items] of Object.entries(groups)) {
    if (KEPT_WHOLE.has(group)) flat[group] = items
    else Object.assign(flat, firstItemOf(items))
  }
  for (const [enhanced, classic] of Object.entries(CLASSIC_KEYWORDS)) {
    const value = flat[enhanced]
    if (value === undefined) continue
    flat[classic] = typeof value === 'number' && ROUNDED.has(classic) ? Math.round(value) : value
  }
  return flat
}

/** Gives each frame's attributes as a classic image would hold them: per-frame groups, then shared, then top level. */
export function frameAttributes(header: Attributes): (frame: number) => Attributes {
  const { SharedFunctionalGroupsSequence: shared, PerFrameFunctionalGroupsSequence: perFrame, ...top } = header
  const common = { ...top, ...flatten(firstItemOf(shared)) }
  const own = itemsOf(perFrame)
  return (frame) => (own[frame] ? { ...common, ...flatten(own[frame]) } : common)
}
