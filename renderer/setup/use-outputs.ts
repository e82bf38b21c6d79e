import { computed, reactive, type Ref } from 'vue'
import { sameName } from '../../core/base/names'
import type { Recipe } from '../../core/data/job'
import { reformatTitle, type Reformat } from '../../core/data/review/reformat'
import { hasRecipe, type Output } from '../../core/engine/protocols/outputs'
import type { Draft, DraftOutput } from '../../electron/shared/draft'
import { draftOf, portable, scanSettings } from '../stores/draft'

interface Form {
  /** Absent while a field is wrong, or nothing is to be computed. */
  readonly recipe: Readonly<Ref<Recipe | undefined>>
  readonly title: Readonly<Ref<string>>
}

/** The series that one press makes. The form shows one of the reconstructions, and changes it. */
export function useOutputs(draft: Draft, { recipe, title }: Form) {
  const list = computed((): DraftOutput[] =>
    (draft.outputs ?? []).map((output) =>
      output.name === draft.output && recipe.value
        ? { name: output.name, recipe: portable(recipe.value), protocol: draft.protocol }
        : output,
    ),
  )
  /** As a protocol keeps them. */
  const saved = computed((): Output[] =>
    list.value.map((output) => (hasRecipe(output) ? { name: output.name, recipe: output.recipe } : output)),
  )
  /** Each reconstruction with the scan's own settings, such as its axis. */
  const toMake = computed(() =>
    saved.value.map((output): Output => {
      if (!hasRecipe(output)) return output
      const settings = { ...output.recipe.settings, ...scanSettings(recipe.value) }
      return { ...output, recipe: { ...output.recipe, settings } }
    }),
  )

  function freeName(wanted: string, own?: string): string {
    const isTaken = (name: string) => list.value.some((other) => other.name !== own && sameName(other.name, name))
    let name = wanted
    for (let number = 2; isTaken(name); number++) name = `${wanted} ${number}`
    return name
  }

  /** Puts the first reconstruction, or the one named, into the form. */
  function load(outputs: readonly DraftOutput[], name?: string) {
    const shown = outputs.filter(hasRecipe).find((output) => output.name === (name ?? output.name))
    const own = scanSettings({ settings: draft.settings[''] }) as Record<string, string>
    Object.assign(draft, { outputs: outputs.length > 0 ? outputs : undefined, output: shown?.name })
    if (!shown) return
    Object.assign(draft, draftOf({ title: shown.protocol ?? draft.protocol ?? '', recipe: shown.recipe }))
    draft.settings[''] = { ...draft.settings[''], ...own }
  }

  /** What the form holds becomes an output of its own. */
  function addReconstruction() {
    if (!recipe.value) return
    const name = freeName(title.value)
    draft.outputs = [...list.value, { name, recipe: portable(recipe.value), protocol: draft.protocol }]
    draft.output = name
  }

  function add(reformat?: Reformat) {
    const unlisted = draft.output === undefined
    const isFirst = list.value.length === 0
    if (unlisted && (isFirst || !reformat)) addReconstruction()
    if (reformat)
      draft.outputs = [...list.value, { name: freeName(reformatTitle(reformat)), reformat, from: draft.output }]
    else if (!unlisted || isFirst) addReconstruction()
  }

  function rename(old: string, typed: string) {
    const name = freeName(typed.trim() || old, old)
    const renamed = (one?: string) => (sameName(one ?? '', old) ? name : one)
    const outputs = list.value.map((output) => ({
      ...output,
      name: renamed(output.name)!,
      ...(!hasRecipe(output) && { from: renamed(output.from) }),
    }))
    Object.assign(draft, { outputs, output: renamed(draft.output) })
  }

  /** A name that was only the reformat's description follows it. */
  function change(name: string, reformat: Reformat) {
    draft.outputs = list.value.map((output) => {
      if (output.name !== name || hasRecipe(output)) return output
      const follows = name === reformatTitle(output.reformat)
      return { ...output, reformat, name: follows ? freeName(reformatTitle(reformat), name) : name }
    })
  }

  /** Its reformats go with it. */
  function remove(name: string) {
    const left = list.value.filter((one) => one.name !== name && (hasRecipe(one) || !sameName(one.from ?? '', name)))
    if (name === draft.output) load(left)
    else draft.outputs = left.length > 0 ? left : undefined
  }

  return reactive({
    list,
    saved,
    toMake,
    load,
    add,
    rename,
    change,
    remove,
    select: (name: string) => load(list.value, name),
  })
}
