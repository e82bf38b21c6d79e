import type { EmissionProblem } from '../../costs/pet/problem'
import type { DeviceArray } from '../../device/array'
import { totalSensitivity } from '../../solvers/pet/osem'

/** The same problem, which also keeps the sum of the sensitivities that its method asks for anyway. */
export function keepingSensitivity(problem: EmissionProblem) {
  let total: DeviceArray | undefined
  async function subsets(count: number) {
    const made = await problem.subsets(count)
    total ??= totalSensitivity(problem.device, made)
    return made
  }
  return { problem: { ...problem, subsets }, sensitivity: () => total! }
}
