import { defineStore } from 'pinia'
import { reactive, shallowRef } from 'vue'
import type { Found, StudyMatch } from '../../electron/pacs'
import { api, json } from '../api'
import { useAttempt } from '../ui/use-attempt'

export type StudySearch = ReturnType<typeof studySearch>

export function studySearch() {
  const query = reactive({ patientName: '', patientId: '', accession: '', modality: '', from: '', until: '' })
  /** `name` is the destination that answered, which may no longer be the chosen one. */
  const found = shallowRef<Found<StudyMatch> & { name: string }>()
  const { busy, error, attempt } = useAttempt()

  async function run(name: string) {
    found.value = undefined
    const ask = async () => {
      if (query.until && query.from > query.until) throw new Error('The first date is after the last.')
      return json(api.pacs.studies.$post({ json: { name, query } }))
    }
    await attempt(ask, ({ matches, ...rest }) => {
      found.value = {
        name,
        ...rest,
        matches: matches.sort((a, b) => (b.studyDate + b.studyTime).localeCompare(a.studyDate + a.studyTime)),
      }
    })
  }

  return { query, found, busy, error, run }
}

/** The PACS page's search, which stays as it was while the user looks at something else. */
export const useSearch = defineStore('pacs-search', studySearch)
