import { InputError } from '../../core/errors'
import type { Recipe } from '../../core/job'
import type { JobOrder } from '../workers/tasks/open-job'
import type { Input, MethodOffer } from './state'

// `decompose` needs a second series, which may have been opened from anywhere. So its choices are the session's to give.

const offersMaps = ({ scan }: Input) => scan?.methods.some(({ name }) => name === 'decompose')

/** The patient's other CT series by label, those of the same study first. */
function partnersOf(input: Input, all: readonly Input[]): Map<string, Input> {
  const own = input.scan?.series
  const elsewhere = ({ scan }: Input) => Number(scan?.series?.study !== own?.study)
  const others = all.filter(
    (other) => other.id !== input.id && offersMaps(other) && other.scan?.series?.patient === own?.patient,
  )
  const labels = new Map<string, Input>()
  for (const other of others.sort((a, b) => elsewhere(a) - elsewhere(b))) {
    const label = `${other.name} (${other.scan?.series?.images})`
    labels.set(labels.has(label) ? `${label} ${labels.size + 1}` : label, other)
  }
  return labels
}

/** The input as the pages see it. */
export function withPartners(input: Input, all: readonly Input[]): Input {
  if (!input.scan || !offersMaps(input)) return input
  const choices = [...partnersOf(input, all).keys()]
  const partner = {
    type: 'choice',
    label: 'Second series',
    help: 'The same anatomy at another energy.',
    choices,
    default: choices[0],
  } as const
  const completed = (offer: MethodOffer): MethodOffer =>
    choices.length > 0
      ? { ...offer, settings: { partner, ...offer.settings } }
      : { ...offer, refusal: 'Open a second CT series of this patient, at another energy.' }
  return {
    ...input,
    scan: {
      ...input.scan,
      methods: input.scan.methods.map((offer) => (offer.name === 'decompose' ? completed(offer) : offer)),
    },
  }
}

/** What a worker needs for a job on an input. */
export function orderFor(input: Input, recipe: Recipe, all: readonly Input[]): JobOrder {
  const sourceOf = ({ source, scan }: Input) => ({ source, series: scan?.series?.id })
  if (recipe.method !== 'decompose') return { ...sourceOf(input), recipe }
  const { partner: label, ...settings } = recipe.settings ?? {}
  const partners = partnersOf(input, all)
  const partner = partners.get(String(label || [...partners.keys()][0]))
  if (!partner) throw new InputError('The second series is no longer open.')
  return { ...sourceOf(input), recipe: { ...recipe, settings }, partner: sourceOf(partner) }
}
