import { sameName } from '../../base/names'
import type { Recipe } from '../../data/job'
import type { ScanLayout } from '../../data/scan/layout'
import { hasRecipe, reformatsOf, type Output, type SavedRecipe } from './outputs'
import { TASKS, type Choice, type Task, type Traits } from './tasks'

/** A recipe that a user saved under a name. */
export interface Protocol extends SavedRecipe {
  readonly name: string
  readonly modality: 'CT' | 'PET'
  /** Where it makes several series. They stand in place of its own recipe, which then only names the first one's method. */
  readonly outputs?: readonly Output[]
}

export const protocolOf = (outputs: readonly Output[]): Pick<Protocol, 'method' | 'outputs'> => ({
  method: outputs.find(hasRecipe)?.recipe.method ?? 'view',
  outputs,
})

/** What is known of a scan or series once it is open. */
export interface Subject {
  readonly modality?: 'CT' | 'PET'
  readonly series?: object
  readonly layout?: ScanLayout
  readonly framed?: boolean
  readonly methods: readonly { readonly name: string; readonly settings: object; readonly refusal?: string }[]
}

export interface ProtocolOffer {
  readonly name: string
  readonly summary: string
  /** The user's own. */
  readonly own?: boolean
  readonly asks?: Task['asks']
  readonly outputs?: Protocol['outputs']
  /** Never empty. The first is the default. */
  readonly recipes: readonly (Recipe & Pick<Choice, 'caveat'>)[]
}

function traitsOf({ modality, series, layout, framed = false }: Subject): Traits {
  const data = series ? 'images' : modality === 'PET' ? 'emission' : layout?.narrow ? 'tomosynthesis' : 'projections'
  return { data, framed, sampling: layout?.sampling ?? 1, counts: layout?.counts ?? false, beam: layout?.beam ?? false }
}

/** The protocols that suit a scan, the proposed one first and the user's own last. */
export function protocolsFor(subject: Subject, saved: readonly Protocol[] = []): ProtocolOffer[] {
  const traits = traitsOf(subject)
  const runs = ({ method, settings = {} }: Recipe) =>
    subject.methods.some(
      (offer) =>
        offer.name === method &&
        !offer.refusal &&
        Object.keys(settings).every((key) => Object.keys(offer.settings).some((own) => sameName(own, key))),
    )
  const builtIn = TASKS.filter((task) => task.suits(traits))
    .sort((a, b) => Number(b.leads?.(traits) ?? false) - Number(a.leads?.(traits) ?? false))
    .map(({ name, summary, asks, choices }) => {
      const recipes = choices.flatMap(({ when = () => true, withBeam, ...recipe }) => {
        if (!when(traits) || !runs(recipe)) return []
        const corrected = { ...recipe, settings: { linearise: true, ...withBeam, ...recipe.settings } }
        // A method that models the spectrum itself has no water correction.
        return traits.beam && runs(corrected) ? corrected : recipe
      })
      return { name, summary, asks, recipes }
    })
  // A result made from images keeps their grid.
  const fitted = ({ size, voxel, centre, ...recipe }: SavedRecipe) =>
    subject.series ? recipe : { ...recipe, size, voxel, ...(centre && { centre }) }
  /** A form finds a setting only as its method spells it. */
  function spelt({ settings = {}, ...recipe }: SavedRecipe): SavedRecipe {
    const keys = Object.keys(subject.methods.find(({ name }) => name === recipe.method)?.settings ?? {})
    const entries = Object.entries(settings).map(([key, value]) => [
      keys.find((own) => sameName(own, key)) ?? key,
      value,
    ])
    return { ...recipe, settings: Object.fromEntries(entries) }
  }
  function several(name: string, listed: readonly Output[]): ProtocolOffer {
    const outputs = listed.map((output) =>
      hasRecipe(output) ? { ...output, recipe: fitted(spelt(output.recipe)) } : output,
    )
    const suits =
      outputs.filter(hasRecipe).every(({ recipe }) => runs(recipe)) &&
      (subject.series !== undefined || reformatsOf(outputs).length === 0)
    const summary = `Your own protocol: ${outputs.map((output) => output.name).join('; ')}.`
    const recipes = suits ? [{ method: protocolOf(outputs).method }] : []
    return { name, summary, own: true, asks: ['kernel'], outputs, recipes }
  }
  const own = saved
    .filter(({ modality }) => modality === (subject.modality ?? 'CT'))
    .map(({ name, modality, outputs, ...recipe }) => {
      if (outputs) return several(name, outputs)
      const summary = `Your own ${modality} protocol, by ${recipe.method}.`
      return { name, summary, own: true, recipes: [fitted(recipe)].filter(runs) }
    })
  return [...builtIn, ...own].filter(({ recipes }) => recipes.length > 0)
}
