import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { built, ROOT } from '../../../electron/files/paths'
import manifest from '../../../package.json'
import { writeDiscScan } from '../../support/disc-scan'
import { scratchFolder } from '../../support/scratch'

/** From a copy, since packing the checkout would rebuild it under the other tests. ONNX Runtime is slow to compress. */
function tarball() {
  const copy = scratchFolder()
  const filter = (path) => path !== built('onnxruntime', 'bin')
  for (const name of ['dist', 'assets', '.gitignore'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true, filter })
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }))
  const flags = ['--offline', '--silent', '--no-update-notifier', '--cache', scratchFolder()]
  return join(copy, execFileSync('npm', ['pack', ...flags], { cwd: copy, encoding: 'utf8' }).trim())
}

test('what npm packs reconstructs elsewhere, with only its run-time dependencies and no variables', () => {
  const folder = scratchFolder()
  execFileSync('tar', ['-xzf', tarball(), '-C', folder])
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(ROOT, 'node_modules', name), link)
  }
  const command = [join(folder, 'package', manifest.bin.sinoptic), 'reconstruct', writeDiscScan(folder)]
  execFileSync(process.execPath, [...command, '--method', 'fbp', '--out', 'result'], {
    cwd: folder,
    env: { HOME: folder },
  })
  expect(readdirSync(join(folder, 'result', 'image'))).toHaveLength(8)
})
