import type { EmissionMethod } from './method'

const DEFINED: readonly EmissionMethod[] = []

/** In the order that they are offered. */
export const PET_METHODS: readonly EmissionMethod[] = DEFINED
