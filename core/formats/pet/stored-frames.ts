import { range } from '../../base/numbers'
import type { Sinogram } from '../../data/pet/sinogram'
import type { Header } from './interfile'

const MAX_FRAMES = 10_000

/** The time frames of a STIR sinogram, each read as a file of one frame would be. `samples` is the size of one. There are none if their times overlap. */
export function storedFrames(
  header: Header,
  samples: number,
  open: (header: Header) => Sinogram,
): Sinogram[] | undefined {
  const bytes = samples * header.count('number of bytes per pixel', 8)
  let [offset, end] = [header.offset() - bytes, 0]
  let inOrder = true
  const frames = range(header.count('number of time frames', MAX_FRAMES)).map((index) => {
    const own = (key: string) => header.number(`${key}[${index + 1}]`, ...(index === 0 ? [key] : []))
    const [start = end, duration = 0] = [own('image relative start time (sec)'), own('image duration (sec)')]
    inOrder &&= start > end - 0.5
    offset = header.offset(index + 1) || offset + bytes
    end = start + Math.max(duration, 0)
    return open(
      header.with({
        'number of time frames': 1,
        'data offset in bytes[1]': offset,
        'image scaling factor[1]': own('image scaling factor') ?? 1,
        'image relative start time (sec)': start,
        'image relative start time (sec)[1]': start,
        'image duration (sec)': duration,
        'image duration (sec)[1]': duration,
      }),
    )
  })
  return inOrder ? frames : undefined
}
