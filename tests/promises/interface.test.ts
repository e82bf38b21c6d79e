import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Command, Option } from 'commander'
import { expect, test } from 'vitest'
import { BUILT_IN_PHANTOMS } from '../../core/data/phantoms/built-in'
import { PET_PHANTOMS } from '../../core/data/phantoms/pet/built-in'
import { TASKS } from '../../core/engine/protocols/tasks'
import { BUILT_IN_PRESETS } from '../../core/physics/presets'
import { COMMANDS } from '../../electron/cli/commands'
import { relativeGap } from '../support/arrays'
import { sinoptic } from '../support/command-line'
import { commandsOf, settingsOf } from '../support/public-interface'
import { jsonAt, released, restoreSettings, shapeOf } from '../support/release'
import { scratchFolder } from '../support/scratch'

// A script that was written for version 0.1.0 keeps working. Today's interface may only be wider.

const OLD = jsonAt(released('interface.json'))

const named = (list, wanted: string) => list.find(({ name }) => name === wanted)

function run(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = sinoptic(folder, ...args)
  expect(status, stderr).toBe(0)
  return stdout
}

/** A restored settings folder, and the path of each scan in it. */
function oldHome() {
  const folder = scratchFolder()
  restoreSettings(folder)
  const copies = join(folder, 'workspace', 'copies')
  const scans = readdirSync(copies).flatMap((id) =>
    readdirSync(join(copies, id)).map((name) => [name, join(copies, id, name)]),
  )
  return { folder, scans: Object.fromEntries(scans) }
}

test('every command takes the arguments and flags that it took, and demands no more', () => {
  const program = new Command()
  for (const add of COMMANDS) add(program)
  const today = commandsOf(program)
  expect(today.map(({ name }) => name)).toEqual(expect.arrayContaining(OLD.commands.map(({ name }) => name)))
  for (const old of OLD.commands) {
    const now = named(today, old.name)
    expect.soft(now.arguments.length, old.name).toBeGreaterThanOrEqual(old.arguments.length)
    for (const [at, { required, variadic }] of now.arguments.entries()) {
      if (required) expect.soft(old.arguments[at]?.required, `${old.name} demands argument ${at + 1}`).toBe(true)
      if (old.arguments[at]?.variadic) expect.soft(variadic, `${old.name} takes a list`).toBe(true)
    }
    for (const { name } of now.flags.filter(({ mandatory }) => mandatory))
      expect.soft(named(old.flags, name)?.mandatory, `${old.name} demands ${name}`).toBe(true)
    for (const { mandatory, choices, conflicts, ...same } of old.flags) {
      const [flag, label] = [named(now.flags, same.name), `${old.name} ${same.name}`]
      expect.soft(flag, label).toMatchObject({ ...same, ...(choices && { choices: expect.arrayContaining(choices) }) })
      const barred = old.flags.filter(({ name }) => flag?.conflicts.includes(new Option(name).attributeName()))
      for (const { name } of barred) expect.soft(conflicts, label).toContain(new Option(name).attributeName())
    }
  }
})

test('every method keeps its settings, with their units, defaults, choices and ranges', () => {
  const catalogue = JSON.parse(run(scratchFolder(), 'methods', '--json'))
  expect(catalogue.map(({ modality, name }) => `${modality} ${name}`)).toEqual(expect.arrayContaining(OLD.methods))
  const today = settingsOf(catalogue)
  const broken = OLD.settings.flatMap((old) =>
    old.methods.flatMap((method) => {
      const now = today.find(({ key, methods }) => key === old.key && methods.includes(method))
      if (!now) return `${method} has lost ${old.key}`
      const changed = ['type', 'unit', 'default'].filter((key) => `${now[key]}` !== `${old[key]}`)
      return [
        ...changed.map((key) => `its ${key} was ${old[key]}, and is ${now[key]}`),
        ...(now.min > old.min || now.max < old.max ? ['its range is narrower'] : []),
        ...(old.choices ?? []).filter((one) => !now.choices?.includes(one)).map((one) => `${one} is refused`),
      ].map((fault) => `${method} ${old.key}: ${fault}`)
    }),
  )
  // With many views, two passes from FBP now do the work of five. A report states its own number, and keeps it.
  const automatic = (method: string) => `CT ${method} iterations: its default was 5, and is undefined`
  expect(broken).toEqual(['osc-tv-poly', 'osc-tv'].map(automatic))
})

test('the built-in protocols, presets and phantoms keep their names', () => {
  const today = { tasks: TASKS, presets: BUILT_IN_PRESETS, phantoms: [...BUILT_IN_PHANTOMS, ...PET_PHANTOMS] }
  for (const [kind, list] of Object.entries(today))
    expect(list.map(({ name }) => name)).toEqual(expect.arrayContaining(OLD[kind]))
})

test('what --json printed is still printed, and a saved preset is the same beam', () => {
  const { folder, scans } = oldHome()
  const printed = jsonAt(released('printed.json'))
  const json = (...args: string[]) => JSON.parse(run(folder, ...args, '--json'))
  for (const name of ['ct', 'pet']) expect(json('inspect', scans[name])).toEqual(shapeOf(printed[`inspect ${name}`]))
  expect(json('pacs', 'list')).toMatchObject(printed['pacs list'])
  expect(json('pacs', 'queue')).toMatchObject(printed['pacs queue'])
  const spectrum = json('spectrum', '--preset', 'Röntgen 2')
  expect(spectrum).toEqual(shapeOf(printed.spectrum))
  expect(spectrum.beam).toEqual(printed.spectrum.beam)
  expect(spectrum.meanEnergy).toBeCloseTo(printed.spectrum.meanEnergy, 1)
})

function voxelsIn(path: string) {
  const bytes = readFileSync(path)
  return new Float32Array(new Uint8Array(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer)
}

test.each(['ct', 'ct-pwls', 'spectral', 'pet'])(
  'a report of %s, as the protocol, makes the same files again',
  (name) => {
    const { folder, scans } = oldHome()
    const [old, now] = [released('results', name), join(folder, 'again')]
    const flags = ['--protocol', join(old, 'report.json'), '--device', 'cpu', '--format', 'npy', '--out', now]
    run(folder, 'reconstruct', scans[name.split('-')[0]], ...flags)
    expect(readdirSync(now)).toEqual(expect.arrayContaining(readdirSync(old)))
    const [before, after] = [old, now].map((result) => jsonAt(result, 'report.json'))
    expect(after).toEqual(shapeOf({ ...before, warnings: [] }))
    expect(after).toMatchObject({ method: before.method, settings: before.settings })
    // Today's `pwls` takes another path to the same minimum.
    const tolerance = before.method === 'pwls' ? 1e-2 : 1e-3
    for (const map of readdirSync(old).filter((file) => file.endsWith('.npy')))
      expect.soft(relativeGap(voxelsIn(join(now, map)), voxelsIn(join(old, map))), map).toBeLessThan(tolerance)
  },
)
