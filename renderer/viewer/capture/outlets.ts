import { inject, provide, type InjectionKey } from 'vue'
import type { Job } from '../../../electron/shared/state'

/** The dialogs by which a result leaves. They are built on the viewer, which so cannot import them. */
interface Outlets {
  send(job: Job): unknown
  save(job: Job): unknown
}

const KEY: InjectionKey<Outlets> = Symbol('outlets')

export const provideOutlets = (outlets: Outlets): void => provide(KEY, outlets)

export const useOutlets = (): Outlets | undefined => inject(KEY, undefined)
