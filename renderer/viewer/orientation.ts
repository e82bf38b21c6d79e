import { scale, type Vec3 } from '../../core/geometry/vector'

const LETTERS = ['RL', 'AP', 'FH']

/** An oblique direction gets more letters than one, the strongest first. */
export function lettersOf(direction: Vec3): string {
  return [0, 1, 2]
    .filter((axis) => Math.abs(direction[axis]) > 0.25)
    .sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]))
    .map((axis) => LETTERS[axis][Number(direction[axis] > 0)])
    .join('')
}

/** The side of the patient at each edge of a slice whose columns run to the right, and rows down. */
export const edgeLetters = ([across, down]: readonly Vec3[]) => ({
  left: lettersOf(scale(across, -1)),
  right: lettersOf(across),
  top: lettersOf(scale(down, -1)),
  bottom: lettersOf(down),
})
