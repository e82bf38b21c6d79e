import type { Frame } from '../frames'
import { acquisitionMoment } from '../times'
import { numberOf, textOf } from '../values'

const moments = new WeakMap<Frame, number | undefined>()

/** Sorting asks for it again and again, so it is parsed once. */
export function momentOf(frame: Frame): number | undefined {
  if (!moments.has(frame)) moments.set(frame, acquisitionMoment(frame.header))
  return moments.get(frame)
}

const valueOf = ({ header }: Frame, keyword: string) => numberOf(header[keyword]) ?? 0

/** Zero where the headers do not say that one was scanned before the other. */
export const inOrderOfScanning = (a: Frame, b: Frame): number =>
  (momentOf(a) ?? 0) - (momentOf(b) ?? 0) ||
  valueOf(a, 'FrameReferenceTime') - valueOf(b, 'FrameReferenceTime') ||
  valueOf(a, 'AcquisitionNumber') - valueOf(b, 'AcquisitionNumber') ||
  valueOf(a, 'TriggerTime') - valueOf(b, 'TriggerTime')

/** An image's number, counted on through the frames of its file. */
export function serialOf({ header, index }: Frame): number {
  const frames = numberOf(header.NumberOfFrames) ?? 1
  return ((numberOf(header.ImageIndex) ?? numberOf(header.InstanceNumber) ?? 1) - 1) * frames + index + 1
}

export const inOrderOfMaking = (a: Frame, b: Frame): number =>
  inOrderOfScanning(a, b) ||
  serialOf(a) - serialOf(b) ||
  textOf(a.header.ContentTime).localeCompare(textOf(b.header.ContentTime))
