import { suvEditsIn, textHasMark } from '../../data/result/marks'
import type { Attributes, Marks } from '../../data/result/origin'
import type { Frame } from './frames'
import { textOf } from './values'

// Sinoptic writes a result's marks into its images' comments. They still hold when those files are opened as a series.

const commentsOf = ({ Manufacturer, ImageComments }: Attributes) =>
  Manufacturer === 'Sinoptic' ? textOf(ImageComments) : ''

export const isSimulated = (header: Attributes): boolean => textHasMark(commentsOf(header), 'simulated')

/** With `interpolated`, the planes that lie between these slices. */
export function ownMarks(
  slices: readonly { frame: Frame; at: readonly number[] }[],
  interpolated: readonly number[],
): Marks {
  const text = commentsOf(slices[0].frame.header)
  const suvEdits = suvEditsIn(text)
  const marked = slices.filter(({ frame }) => textHasMark(commentsOf(frame.header), 'interpolated'))
  const planes = new Set([...interpolated, ...marked.map(({ at }) => Math.round(at[2]))])
  return {
    ...(textHasMark(text, 'pixel-size') && { pixelSizeUnknown: true }),
    ...(textHasMark(text, 'slice-spacing') && { sliceSpacingUnknown: true }),
    ...(textHasMark(text, 'resampled') && { shifted: true }),
    ...(planes.size > 0 && { interpolatedSlices: [...planes].sort((a, b) => a - b) }),
    ...(suvEdits && { suvEdits }),
  }
}
