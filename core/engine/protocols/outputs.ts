import { sameName } from '../../base/names'
import type { Recipe } from '../../data/job'
import type { Reformat } from '../../data/review/reformat'

/** The parts of a recipe that a protocol keeps. */
export type SavedRecipe = Pick<Recipe, 'method' | 'settings' | 'size' | 'voxel' | 'centre' | 'units'>

export interface RecipeOutput {
  readonly name: string
  readonly recipe: SavedRecipe
}

export interface ReformatOutput {
  readonly name: string
  readonly reformat: Reformat
  /** The output that it is cut from. Without it, that is the scanner's own images. */
  readonly from?: string
}

/** One of the series that a protocol makes. */
export type Output = RecipeOutput | ReformatOutput

export const MAX_OUTPUTS = 20

export const hasRecipe = <One extends Output>(output: One): output is Extract<One, RecipeOutput> => 'recipe' in output

/** The reformats of an output, or without a `source` those of the scanner's images. */
export const reformatsOf = (outputs: readonly Output[], source?: string): ReformatOutput[] =>
  outputs.filter((output): output is ReformatOutput => !hasRecipe(output) && sameName(output.from ?? '', source ?? ''))

/** What is wrong with a list of outputs, as a clause. */
export function faultIn(outputs: readonly Output[]): string | undefined {
  if (outputs.length === 0 || outputs.length > MAX_OUTPUTS) return `it must have 1 to ${MAX_OUTPUTS} outputs`
  for (const [place, output] of outputs.entries()) {
    const { name } = output
    if (name.trim() === '') return `output ${place + 1} has no name`
    if (outputs.slice(0, place).some((other) => sameName(other.name, name))) return `two outputs are called "${name}"`
    const from = hasRecipe(output) ? undefined : output.from
    if (from && !outputs.some((other) => hasRecipe(other) && sameName(other.name, from)))
      return `"${name}" is cut from "${from}", which is not one of its reconstructions`
  }
}
