import type { Optimizer } from './minimise'

/**
 * Preconditioned gradient descent: x ← x - α P g (11.3.1). α starts at 1, and is halved for good whenever the step
 * would raise the cost (11.3.21).
 */
export const gradientDescent: Optimizer = (search) => {
  let length = 1
  return {
    async next(current) {
      using direction = search.downhill(current.gradient)
      const move = await search.backtrack(current, direction, length)
      length = move?.length ?? length
      return move?.to
    },
  }
}

/** Preconditioned steepest descent: x ← x + α d, with d = -P g and α = argmin Ψ(x + α d) (11.5.1, 11.5.2). */
export const steepestDescent: Optimizer = (search) => ({
  async next(current) {
    using direction = search.downhill(current.gradient)
    return (await search.descend(current, direction))?.to
  },
})

/**
 * Coordinate descent: x_j ← x_j - g_j / H_jj for each voxel in turn (§11.10.5). A sweep lowers only a quadratic model
 * of the cost, so its result is checked.
 */
export const coordinateDescent: Optimizer = (search) => ({
  async next(current) {
    if (!current.point.sweep) throw new Error('This cost offers no coordinate descent')
    using change = await current.point.sweep(current.gradient)
    return (await search.backtrack(current, change, 1))?.to
  },
})

/**
 * Barzilai and Borwein's step (§11.7.1): x ← x - α P g, with α = α₋² ⟨g₋, P g₋⟩ / ⟨s, q⟩.
 * As Raydan has it, the cost may rise, but not above the highest of the last few.
 * The first step comes from a line search unless it is given, and is then taken whatever it does.
 */
export const barzilaiBorwein =
  ({ first = NaN, memory = 10 } = {}): Optimizer =>
  (search) => {
    const costs: number[] = []
    let length = first
    return {
      async next(current, previous) {
        costs.push(current.point.value)
        if (previous) {
          using s = search.difference(current.images, previous.images)
          using q = search.difference(current.gradient, previous.gradient)
          length = (length ** 2 * (await search.steepness(previous.gradient))) / (await search.dot(s, q))
        }
        using direction = search.downhill(current.gradient)
        const ceiling = previous ? Math.max(...costs.slice(-memory - 1)) : Infinity
        const move = await (length > 0 && length < Infinity
          ? search.backtrack(current, direction, length, ceiling)
          : search.descend(current, direction))
        length = move?.length ?? length
        return move?.to
      },
    }
  }
