import { defineStore } from 'pinia'
import { computed, ref, shallowRef, toRef } from 'vue'
import type { SavedDestination } from '../../electron/shared/pacs-state'
import { api, json } from '../api'
import { useDialogs } from '../stores/dialogs'
import { PAGES, useSession } from '../stores/session'
import DestinationDialog from './DestinationDialog.vue'

export type PacsTab = 'search' | 'queue' | 'destinations'

/** The saved destinations, the one in use, and the tab on show. */
export const usePacs = defineStore('pacs', () => {
  const session = useSession()
  const dialogs = useDialogs()
  const tab = ref<PacsTab>('search')
  /** Undefined until they are loaded. */
  const destinations = shallowRef<readonly SavedDestination[]>()
  const chosenName = toRef(session.preferences, 'destination')
  const chosen = computed(() => destinations.value?.find(({ name }) => name === chosenName.value))
  const unfinished = computed(() => session.pacs.entries.filter(({ state }) => state !== 'sent'))

  async function load() {
    const all = (await json<unknown>(api.pacs.destinations.$get())) as SavedDestination[]
    destinations.value = all.sort((a, b) => a.name.localeCompare(b.name))
    if (!chosen.value) chosenName.value = all.at(0)?.name
  }

  /** With nothing to edit, it adds one. */
  async function edit(saved?: SavedDestination) {
    const name = await dialogs.ask<string>(DestinationDialog, { saved })
    if (name === undefined) return
    chosenName.value = name
    await load()
  }

  function show(wanted: PacsTab) {
    tab.value = wanted
    session.selectedId = PAGES.pacs
  }

  return { tab, destinations, chosenName, chosen, unfinished, load, edit, show }
})
