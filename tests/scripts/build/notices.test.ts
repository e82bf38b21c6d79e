import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { built, ROOT } from '../../../electron/files/paths'
import { HELP_FILES } from '../../../electron/shared/help'
import { dependencies } from '../../../package.json'
import { buildOnnx } from '../../../scripts/build/onnx.mjs'
import { scratchFolder } from '../../support/scratch'

const read = (...path) => readFileSync(join(...path), 'latin1')
const [bill, page, text] = [HELP_FILES.materials, HELP_FILES.notices, 'third-party-notices.txt'].map((name) =>
  read(built(name)),
)
const { components } = JSON.parse(bill)
const named = (wanted) => components.find(({ name }) => name === wanted)
const partsOf = (name) => named(name).components ?? []

test('what is bundled, installed or copied is listed with its licence, and the tools are not', () => {
  const wanted = [...Object.keys(dependencies), 'three', 'uplot', '@vue/runtime-core', 'pinia', 'hono', 'dicom-parser']
  wanted.push('onnxruntime-node', 'assemblyscript', 'electron', 'debug', 'assets/attenuation.json')
  expect(wanted.filter((name) => !named(name)?.licenses || !page.includes(`<h2>${name}`))).toEqual([])
  expect(['vitest', 'eslint', 'marked', 'adm-zip', 'sinoptic'].filter(named)).toEqual([])
  expect(named('three').version).toBe(JSON.parse(read(ROOT, 'node_modules/three/package.json')).version)
  for (const file of ['node_modules/three/LICENSE', 'assets/attenuation-licence.txt'])
    expect(text).toContain(read(ROOT, file).trim())
  expect(bill + page + text).not.toMatch(/registry\.|npmjs\.|yarnpkg\./)
  expect(bill + text).not.toContain(ROOT)
  const refs = components.flatMap((one) => [one, ...(one.components ?? [])]).map((one) => one['bom-ref'])
  expect(new Set(refs).size).toBe(refs.length)
})

test('every package with a binary says what is inside it, in the versions that the binary names', () => {
  const hasBinary = ({ name }) =>
    existsSync(join(ROOT, 'node_modules', name)) &&
    !['electron', 'vite', 'assemblyscript', 'three'].includes(name) &&
    readdirSync(join(ROOT, 'node_modules', name), { recursive: true }).some((file) =>
      /^(?!node_modules).*\.(wasm|node)$/.test(file),
    )
  const binaries = components.filter(hasBinary)
  expect(binaries.length).toBeGreaterThan(5)
  expect(binaries.filter(({ components }) => !components).map(({ name }) => name)).toEqual([])
  const inCodecs = new Set(read(built('dcmjs-native-codecs.wasm')).match(/(?<=wasm\/lib\/)[a-z]+-\d+\.[\d.]+/g))
  const listed = partsOf('dcmjs-codecs').map(({ name, version }) => `${name.toLowerCase()}-${version}`)
  expect(inCodecs.size).toBeGreaterThan(3)
  expect(listed).toEqual(expect.arrayContaining([...inCodecs]))
  const [{ version }] = partsOf('@cornerstonejs/codec-openjpeg')
  expect(read(ROOT, 'node_modules/@cornerstonejs/codec-openjpeg/dist/openjpegwasm.wasm').includes(version)).toBe(true)
  expect(text).toContain('It holds gl-matrix')
})

test('the build warns where ONNX Runtime has no library', async () => {
  const warn = vi.spyOn(console, 'warn').mockReturnValue()
  await buildOnnx({ platform: 'darwin', arch: 'x64' }, scratchFolder())
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/ONNX Runtime.*darwin on x64/)]])
})
