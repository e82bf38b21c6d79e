import type { EmissionProblem, OrderedSubset } from '../../costs/pet/problem'
import type { DeviceArray } from '../../device/array'
import { totalSensitivity } from '../../solvers/pet/osem'

/** The same problem, which also keeps the sum of the sensitivities that its method asks for anyway. */
export function keepingSensitivity(problem: EmissionProblem) {
  const { device, subsets, eventSubsets } = problem
  let total: DeviceArray | undefined
  const keeping =
    <Subsets extends readonly OrderedSubset[]>(make: (count: number) => Promise<Subsets>) =>
    async (count: number) => {
      const made = await make(count)
      total ??= totalSensitivity(device, made)
      return made
    }
  return {
    problem: { ...problem, subsets: keeping(subsets), eventSubsets: eventSubsets && keeping(eventSubsets) },
    sensitivity: () => total!,
  }
}
