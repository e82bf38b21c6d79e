import { degrees, extremes } from '../../base/numbers'
import { arrayFormatOf, openArray } from '../arrays/open-array'
import { product, wholeOf } from '../arrays/stored-array'
import { textBytes, type Files } from '../files'
import { checkLimit } from '../limits'
import { readNumberList } from '../text/table'
import { checkAngleCount, type Views } from './views'

/** From a text file or an NPY file. */
export async function readAngleList(files: Files, path: string): Promise<number[]> {
  const file = files.open(path)
  if (arrayFormatOf(file) !== 'npy') return readNumberList(textBytes(file), file.name)
  const array = await openArray(files, path)
  checkLimit(file.name, product(array.shape), 'views', 'angles')
  return [...(await wholeOf(array))]
}

/**
 * One angle for each view. A beamline logs the stage while it takes flats and darks too, so a list that is too long
 * may fit once those repeats are dropped.
 */
export function fittedAngles(angles: number[], views: Views, source: string, warnings: string[]): number[] {
  const moved = angles.filter((angle, at) => at === 0 || Math.abs(angle - angles[at - 1]) > 1e-3)
  if (angles.length !== views.count && moved.length === views.count) {
    warnings.push(
      `${source} gives ${angles.length} angles for ${views.count} views. The ${angles.length - moved.length} that ` +
        'repeat the one before were taken to belong to flats and darks, and left out.',
    )
    return moved
  }
  checkAngleCount(angles, views, source)
  return angles
}

export function inDegrees(angles: number[], unit: string | undefined, source: string, warnings: string[]): number[] {
  const [lowest, highest] = extremes(angles)
  const guessed = !unit && highest - lowest <= 2 * Math.PI + 0.1
  if (guessed) warnings.push(`The angles of ${source} have no unit and span under 6.4, so they were read as radians.`)
  return guessed || /^rad/i.test(unit ?? '') ? angles.map(degrees) : angles
}
