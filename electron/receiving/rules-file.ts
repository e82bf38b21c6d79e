import { existsSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path'
import { InputError, messageOf } from '../../core/base/errors'
import { didYouMean, sameName } from '../../core/base/names'
import { TASKS } from '../../core/engine/protocols/tasks'
import { resolveDestination } from '../pacs'
import { savedProtocols } from '../settings/saved-protocols'
import { readStored, storedPath, updateStored, type StoredFile } from '../settings/stored-json'
import { rulesSchema, type Rule, type Rules } from '../shared/rules'
import { parseCaller } from './callers'
import { inNodeFolder } from './record'

const FILE: StoredFile<Rules> = {
  name: 'rules.json',
  format: 'sinoptic-rules/1',
  schema: rulesSchema,
  empty: rulesSchema.parse({}),
}

export const protocolNames = (): string[] => [...TASKS, ...savedProtocols().protocols].map(({ name }) => name)

/** The rules as they stand in a file, which may be edited while the node runs. */
export class RulesFile {
  /** Why the file's latest form is not in use. */
  trouble?: string
  private held?: { readonly rules: Rules; readonly stamp: string }
  readonly path: string

  /** Without a path, it is the one that the app edits. */
  constructor(private readonly given?: string) {
    this.path = given === undefined ? storedPath(FILE) : resolve(given)
  }

  /** Throws only if the file has never been sound. */
  get rules(): Rules {
    return (this.held ?? this.reread()).rules
  }

  refresh(): void {
    try {
      if (this.stamp() !== this.held?.stamp) this.reread()
      this.trouble = undefined
    } catch (error) {
      if (!this.held) throw error
      this.trouble = `${messageOf(error)} Until then, the earlier rules apply.`
    }
  }

  /** As it is written, even if it names a protocol or a destination that is gone. */
  read(): Rules {
    if (this.given !== undefined && !existsSync(this.path))
      throw new InputError(`${this.path} does not exist. Check the name of the rules file.`)
    return readStored({ ...FILE, name: basename(this.path) }, dirname(this.path))
  }

  /** Only for the app's own file. */
  save(rules: Rules): void {
    this.check(rules)
    updateStored(FILE, () => rules)
    this.refresh()
  }

  /** Paths in the file are relative to it. */
  pathOf(name: string): string {
    return resolve(dirname(this.path), name)
  }

  /** A name, or the whole path of a protocol file. */
  protocolOf({ protocol }: Rule): string {
    const names = protocolNames()
    if (names.some((name) => sameName(name, protocol))) return protocol
    if (existsSync(this.pathOf(protocol))) return this.pathOf(protocol)
    throw new InputError(`There is no file or protocol "${protocol}".${didYouMean(protocol, names)}`)
  }

  /** A sentence for each rule that could not be carried out now. */
  faultsIn({ rules }: Rules): string[] {
    return rules.flatMap((rule) => {
      try {
        this.protocolOf(rule)
        resolveDestination(rule.to)
        return []
      } catch (error) {
        return `The rule "${rule.name}" cannot be used. ${messageOf(error)}`
      }
    })
  }

  private check({ rules, callers, watch }: Rules): void {
    callers.forEach(parseCaller)
    const twin = rules.find(({ name }, place) => rules.slice(0, place).some((other) => sameName(other.name, name)))
    if (twin) throw new InputError(`Two rules are called "${twin.name}". Give each a name of its own.`)
    const isOutside = (way: string) => way.startsWith('..') || isAbsolute(way)
    const around = watch.find((folder) => !isOutside(relative(this.pathOf(folder), inNodeFolder())))
    if (around) throw new InputError(`${around} holds Sinoptic's own files, so it cannot be watched. Choose another.`)
  }

  private stamp(): string {
    const { mtimeMs, size, ino } = statSync(this.path, { throwIfNoEntry: false }) ?? {}
    return [mtimeMs, size, ino].join()
  }

  private reread() {
    const [stamp, rules] = [this.stamp(), this.read()]
    this.check(rules)
    return (this.held = { rules, stamp })
  }
}
