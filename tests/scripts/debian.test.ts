import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { expect, test } from 'vitest'
import { inRoot } from '../../scripts/build/root.mjs'
import { APP_FOLDER } from '../../scripts/debian/deb.mjs'
import { scratchFolder } from '../support/scratch'

/** A system in a folder, whose stand-in for AppArmor's parser fails if its first option matches `refused`. */
function system(refused: string) {
  const root = scratchFolder()
  const [profile, log] = [join(root, 'etc/apparmor.d/sinoptic'), join(root, 'calls')]
  mkdirSync(join(root, 'etc/apparmor.d'), { recursive: true })
  cpSync(inRoot('scripts/debian/apparmor-profile'), join(root, APP_FOLDER, 'apparmor-profile'))
  const parser = `#!/bin/sh\necho "$1" >>'${log}'\ncase "$1" in ${refused}) exit 1;; esac\n`
  writeFileSync(join(root, 'apparmor_parser'), parser, { mode: 0o755 })
  const env = { DPKG_ROOT: root, PATH: root + delimiter + process.env.PATH }
  return {
    profile,
    calls: () => readFileSync(log, 'utf8').trim().split('\n'),
    run: (script: string, action: string) =>
      execFileSync('sh', [inRoot('scripts/debian', script), action], { env, stdio: 'pipe' }),
  }
}

test('the AppArmor profile is loaded, outlasts an upgrade, and goes with the package', () => {
  const { profile, calls, run } = system('nothing')
  run('postinst', 'configure')
  run('postrm', 'upgrade')
  expect(readFileSync(profile, 'utf8')).toMatch(`${APP_FOLDER}/sinoptic flags=(unconfined) {\n  userns,`)
  run('postrm', 'remove')
  expect(existsSync(profile)).toBe(false)
  expect(calls()).toEqual(['--skip-kernel-load', '--replace', '--remove'])
})

test.each([
  ['an older AppArmor gets no profile', '*', false],
  ['a profile that cannot be loaded yet waits for the next boot', '--replace', true],
])('%s, and the installation succeeds', (_, refused, kept) => {
  const { profile, run } = system(refused)
  run('postinst', 'configure')
  expect(existsSync(profile)).toBe(kept)
})
