import { isAbsolute, relative, sep } from 'node:path'
import { InputError } from '../../core/base/errors'
import { sameName } from '../../core/base/names'
import type { Recipe } from '../../core/data/job'
import type { Input } from '../shared/state'
import { userPath } from './user-path'

export type Purpose = 'read' | 'export'

const isWithin = (path: string, root: string) => {
  const way = relative(root, path)
  return !isAbsolute(way) && way.split(sep)[0] !== '..'
}

/**
 * The paths that the pages may name. On the desktop those are only what the user chose in a dialog of the system's or
 * dropped on the window. A browser has neither, so there the page's own file list stands in and may name any.
 */
export class Access {
  private readonly granted: Record<Purpose, Set<string>> = { read: new Set(), export: new Set() }

  constructor(readonly anywhere: boolean) {}

  grant(purpose: Purpose, path: string): void {
    this.granted[purpose].add(userPath(path))
  }

  /** A recipe whose settings name only files that may be read, each by its absolute path. */
  checkRecipe<R extends Recipe>(recipe: R, { scan }: Input): R {
    const schema = Object.entries(scan?.methods.find(({ name }) => sameName(name, recipe.method))?.settings ?? {})
    const namesFile = (key: string) =>
      schema.some(([own, setting]) => sameName(own, key) && setting.type === 'text' && setting.isFile)
    const settings = Object.entries(recipe.settings ?? {}).map(([key, value]) =>
      value && namesFile(key) ? [key, this.check('read', String(value))] : [key, value],
    )
    return { ...recipe, settings: Object.fromEntries(settings) }
  }

  /** Gives the absolute path, or refuses. */
  check(purpose: Purpose, typed: string): string {
    const path = userPath(typed)
    if (this.anywhere || [...this.granted[purpose]].some((root) => isWithin(path, root))) return path
    throw new InputError(
      `Sinoptic uses only what you have chosen in a dialog or dropped on it. Browse to ${path} first.`,
    )
  }
}
