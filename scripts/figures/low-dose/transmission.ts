import { extremes } from '../../../core/base/numbers'
import type { Device } from '../../../core/device/device'
import { relativeGap } from '../../../tests/support/arrays'
import { transmissionStudy } from '../../../tests/support/transmission-study'
import type { Figure } from '../figure'

export async function transmission(device: Device): Promise<Figure> {
  const ratios: string[] = []
  for (const power of [10, 12, 14]) {
    const [lowest, highest] = extremes(
      (await (await transmissionStudy(device, 2 ** power)).solve('cg', 150)).at(-1)!.image,
    )
    ratios.push(`${((-100 * lowest) / highest).toFixed(0)}%`)
  }

  const { solve } = await transmissionStudy(device, 2 ** 14)
  const [conjugate, steepest, subsets] = [
    await solve('cg', 300),
    await solve('steepest', 600),
    await solve('subsets', 200),
  ]
  const limit = Float64Array.from(conjugate.at(-1)!.image)
  const arrival = (steps: typeof steepest) => 1 + steps.findIndex(({ image }) => relativeGap(image, limit) < 1e-2)
  const gaps = (n: number) =>
    [subsets, steepest, conjugate]
      .map((steps) => `${(100 * relativeGap(steps[n - 1].image, limit)).toFixed(1)}%`)
      .join(', ')
  return {
    name: 'transmission-descent',
    title: '`transmission-descent`',
    setup:
      'Srivastava and Fessler, "Penalized likelihood transmission image reconstruction: unconstrained monotonic algorithms". The paper gives neither its phantom nor its counts. Ours is the torso on 32² voxels, with 200 photons and a background of 10, from an empty image, with the paper’s step and four neighbours. β is 2¹⁴ for attenuation in 1/cm unless a row says otherwise.',
    rows: [
      {
        measure: 'Distance from the minimiser after 2 iterations: 5 subsets, steepest descent, conjugate gradients',
        paper: 'subsets lead',
        ours: gaps(2),
      },
      { measure: 'After 200', paper: 'subsets level off', ours: gaps(200) },
      {
        measure: 'Iterations to 1%: steepest descent, conjugate gradients',
        paper: 'not given',
        ours: `${arrival(steepest)}, ${arrival(conjugate)}`,
      },
      {
        measure: 'Lowest value as a share of the highest, for β = 2¹⁰, 2¹², 2¹⁴',
        paper: 'about 4%',
        ours: ratios.join(', '),
      },
    ],
    pictures: [],
  }
}
