#!/usr/bin/env node
// Playwright attaches as soon as Electron prints its debugging addresses. Electron 25 is then still starting, and the
// attach fails or hangs. This runs Electron and holds those lines back until its page has loaded.
import { spawn } from 'node:child_process'
import { setTimeout } from 'node:timers/promises'

const electron = spawn(process.env.REAL_ELECTRON, process.argv.slice(2), { stdio: ['ignore', 'inherit', 'pipe'] })
let said = ''
const hold = (text) => (said += text)
electron.stderr.on('data', hold)
electron.on('exit', (code) => process.stderr.write(said, () => process.exit(code ?? 1)))

async function hasLoaded() {
  const host = said.match(/DevTools listening on ws:\/\/([^/]+)\//)?.[1]
  const pages = host ? await (await fetch(`http://${host}/json/list`)).json() : []
  return pages.some(({ title }) => title === 'Sinoptic')
}

while (!(await hasLoaded())) await setTimeout(100)
process.stderr.write(said)
said = ''
electron.stderr.off('data', hold).pipe(process.stderr)
