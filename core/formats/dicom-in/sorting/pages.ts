import type { Frame } from '../frames'
import { codeOf, textOf } from '../values'
import { serialOf } from './order'
import type { Part } from './part'
import { isGrey, isLocalizer } from './split'

/** The fewest slices that are worth keeping as a volume beside pictures. */
const FEWEST_SLICES = 4

const isCapture = (frame: Frame) =>
  !isGrey(frame) ||
  textOf(frame.header.SOPClassUID).startsWith('1.2.840.10008.5.1.4.1.1.7') ||
  codeOf(frame.header.ImageType).includes('SECONDARY')

const isVolume = ({ frames }: Part) => frames.length >= FEWEST_SLICES && isGrey(frames[0]) && !isLocalizer(frames[0])

/** A scanner's summary mixes sizes, colour and grey in one series. Its parts are pages, and stay together in order. */
export function pagesAmong(parts: readonly Part[]): Frame[] | undefined {
  const frames = parts.flatMap((part) => part.frames)
  const isMixed = parts.length > 1 && frames.some(({ placed }) => !placed)
  if (!(isMixed || !frames.every(isGrey)) || !frames.every(isCapture) || parts.some(isVolume)) return undefined
  return frames.sort((a, b) => serialOf(a) - serialOf(b))
}
