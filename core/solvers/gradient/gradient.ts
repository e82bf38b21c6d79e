import type { Optimizer } from './minimise'

/** Preconditioned gradient descent. Its step is fixed, but halved for good whenever it would raise the cost. */
export const gradientDescent: Optimizer = (search) => {
  let length = 1
  return {
    async next(now) {
      using direction = search.downhill(now.gradient)
      const move = await search.backtrack(now, direction, length)
      length = move?.length ?? length
      return move?.to
    },
  }
}

/** Preconditioned steepest descent. */
export const steepestDescent: Optimizer = (search) => ({
  async next(now) {
    using direction = search.downhill(now.gradient)
    return (await search.descend(now, direction))?.to
  },
})

/** Coordinate descent. A sweep lowers only a model of the cost, so its result is checked. */
export const coordinateDescent: Optimizer = (search) => ({
  async next(now) {
    if (!now.point.sweep) throw new Error('This cost offers no coordinate descent')
    using change = await now.point.sweep(now.gradient)
    return (await search.backtrack(now, change, 1))?.to
  },
})

/**
 * Barzilai and Borwein's step. As Raydan has it, the cost may rise, but not above the highest of the last few.
 * The first step comes from a line search unless it is given, and is then taken whatever it does.
 */
export const barzilaiBorwein =
  ({ first = NaN, memory = 10 } = {}): Optimizer =>
  (search) => {
    const costs: number[] = []
    let length = first
    return {
      async next(now, before) {
        costs.push(now.point.value)
        if (before) {
          using moved = search.difference(now.images, before.images)
          using turned = search.difference(now.gradient, before.gradient)
          length = (length ** 2 * (await search.steepness(before.gradient))) / (await search.dot(moved, turned))
        }
        using direction = search.downhill(now.gradient)
        const ceiling = before ? Math.max(...costs.slice(-memory - 1)) : Infinity
        const move = await (length > 0 && length < Infinity
          ? search.backtrack(now, direction, length, ceiling)
          : search.descend(now, direction))
        length = move?.length ?? length
        return move?.to
      },
    }
  }
