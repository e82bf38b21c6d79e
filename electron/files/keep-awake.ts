import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import type { Socket } from 'node:net'

/** 0x80000001 is ES_CONTINUOUS with ES_SYSTEM_REQUIRED, which holds until its thread ends. */
const WINDOWS_SCRIPT =
  "$q = [char]34; (Add-Type -PassThru -Name Power -MemberDefinition ('[DllImport(' + $q + 'kernel32' + $q + ')] " +
  "public static extern int SetThreadExecutionState(int state);'))::SetThreadExecutionState(0x80000001); " +
  '[Console]::In.ReadToEnd()'

/** The system's own way to hold off sleep, as a command that runs until its input closes. */
function inhibitor(): string[] | undefined {
  if (process.platform === 'darwin') return ['caffeinate', '-i', 'cat']
  if (process.platform === 'win32') return ['powershell', '-NoProfile', '-NonInteractive', '-Command', WINDOWS_SCRIPT]
  if (!existsSync('/run/systemd/system')) return undefined
  return ['systemd-inhibit', '--what=idle:sleep', '--who=Sinoptic', '--why=Work is under way', 'cat']
}

/**
 * Keeps the computer awake without Electron, and gives the function that lets it sleep again. The pipe closes however
 * this process ends, so the hold never outlives it. A system that refuses does not hinder the work.
 */
export function keepAwake(command = inhibitor()): () => void {
  if (!command) return () => {}
  const child = spawn(command[0], command.slice(1), { stdio: ['pipe', 'ignore', 'ignore'], windowsHide: true })
  child.on('error', () => {}).unref()
  const input = child.stdin as Socket | undefined
  input?.on('error', () => {}).unref()
  return () => void input?.destroy()
}
