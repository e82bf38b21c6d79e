import { imageStatistics } from '../../../costs/image-statistics'
import { blockOfNine } from '../../../costs/operators/neighbours'
import type { Problem } from '../../../data/problem'
import type { DeviceArray } from '../../../device/array'
import type { Field } from '../../../device/formula/inputs'
import { abs, min, type Value } from '../../../device/formula/value'
import { pixelAtAxis } from '../../../geometry/geometry'

/** A voxel and its surroundings, three detector pixels out: where all agree, it is clear of any edge. */
export function surroundingsIn({ scan, grid }: Problem): (image: Field) => Value[] {
  const reach = Math.ceil(Math.max((3 * pixelAtAxis(scan.geometry)[0]) / grid.voxel[0], 1))
  return (image) => blockOfNine(image, reach)
}

/** For each image, its mean deviation over its mean, within the material as the first image outlines it. */
export async function unevenness(problem: Problem, images: readonly DeviceArray[]): Promise<number[]> {
  const { device } = problem
  const { level } = await imageStatistics(problem, images[0])
  using material = device.map((x) => surroundingsIn(problem)(x.image).reduce(min).above(x.half), {
    image: images[0],
    half: level / 2,
  })
  const count = await device.dot(material, material)
  const measures: number[] = []
  for (const image of images) {
    const whole = await device.dot(image, material)
    const deviation = await device.sum((x) => abs(x.image.minus(x.mean)).times(x.material), {
      image,
      material,
      mean: whole / Math.max(count, 1),
    })
    measures.push(whole > 0 ? deviation / whole : 0)
  }
  return measures
}
