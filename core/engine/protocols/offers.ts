import { sameName } from '../../base/names'
import type { Recipe } from '../../data/job'
import type { ScanLayout } from '../../data/scan/layout'
import { TASKS, type Choice, type Task, type Traits } from './tasks'

/** A recipe that a user saved under a name. */
export interface Protocol extends Pick<Recipe, 'method' | 'settings' | 'size' | 'voxel' | 'units'> {
  readonly name: string
  readonly modality: 'CT' | 'PET'
}

/** What is known of a scan or series once it is open. */
export interface Subject {
  readonly modality?: 'CT' | 'PET'
  readonly series?: object
  readonly layout?: ScanLayout
  readonly methods: readonly { readonly name: string; readonly settings: object; readonly refusal?: string }[]
}

export interface ProtocolOffer {
  readonly name: string
  readonly summary: string
  /** The user's own. */
  readonly own?: boolean
  readonly asks?: Task['asks']
  /** Never empty. The first is the default. */
  readonly recipes: readonly (Recipe & Pick<Choice, 'caveat'>)[]
}

function traitsOf({ modality, series, layout }: Subject): Traits {
  const data = series ? 'images' : modality === 'PET' ? 'emission' : layout?.narrow ? 'tomosynthesis' : 'projections'
  return { data, sampling: layout?.sampling ?? 1, counts: layout?.counts ?? false, beam: layout?.beam ?? false }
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
  const own = saved
    .filter(({ modality }) => modality === (subject.modality ?? 'CT'))
    .map(({ name, modality, size, voxel, ...recipe }) => ({
      name,
      summary: `Your own ${modality} protocol, by ${recipe.method}.`,
      own: true,
      // A result made from images keeps their grid.
      recipes: [subject.series ? recipe : { ...recipe, size, voxel }].filter(runs),
    }))
  return [...builtIn, ...own].filter(({ recipes }) => recipes.length > 0)
}
