import { execFile, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { ADDRCONFIG } from 'node:dns'
import { lookup } from 'node:dns/promises'
import { once } from 'node:events'
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { hostname, userInfo } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished } from 'vitest'
import { freePort } from './pacs-servers'
import { scratchFolder } from './scratch'

/** Slurm cannot be given an address to listen on: it takes that of the computer's name. */
export async function whyNoSlurm() {
  if (!existsSync('/usr/sbin/slurmctld')) return 'Slurm is not installed'
  const { address } = await lookup(hostname(), { family: 4, hints: ADDRCONFIG }).catch(() => ({ address: '' }))
  if (!address.startsWith('127.')) return 'this computer’s name is not a loopback address'
}

/** A real cluster of one node with two cores, with its own key, sockets and ports, until the test ends. */
export async function startSlurm() {
  const home = scratchFolder()
  const [host, { username }] = [hostname().split('.')[0], userInfo()]
  const at = (name: string) => join(home, name)
  const settings = `
    ClusterName=test
    SlurmctldHost=${host}(${hostname()})
    SlurmctldPort=${await freePort()}
    SlurmdPort=${await freePort()}
    CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
    AuthInfo=socket=${at('munge.socket')}
    SlurmUser=${username}
    SlurmdUser=${username}
    StateSaveLocation=${at('state')}
    SlurmdSpoolDir=${at('spool')}
    SlurmctldPidFile=${at('slurmctld.pid')}
    SlurmdPidFile=${at('slurmd.pid')}
    SlurmctldLogFile=${at('slurmctld.log')}
    SlurmdLogFile=${at('slurmd.log')}
    JobCompType=jobcomp/filetxt
    JobCompLoc=${at('jobs.txt')}
    MailProg=/bin/true
    ProctrackType=proctrack/linuxproc
    SelectType=select/cons_tres
    SelectTypeParameters=CR_CPU
    SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
    SlurmdParameters=config_overrides
    NodeName=${host} NodeAddr=${hostname()} CPUs=2
    PartitionName=all Nodes=ALL Default=YES`
  // The key's daemon wants its socket within everybody's reach.
  chmodSync(home, 0o755)
  for (const name of ['state', 'spool']) mkdirSync(at(name))
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 })
  writeFileSync(at('slurm.conf'), settings.replaceAll(/^ +/gm, ''))
  // The plug-in for version 2 would ask systemd for a scope, even though nothing here uses one.
  writeFileSync(at('cgroup.conf'), 'CgroupPlugin=cgroup/v1\n')
  const env = { ...process.env, SLURM_CONF: at('slurm.conf') }
  const call = async (program: string, ...args: string[]) => (await promisify(execFile)(program, args, { env })).stdout

  function start(program: string, ...args: string[]) {
    const child = spawn(`/usr/sbin/${program}`, args, { env, stdio: 'ignore' })
    const ended = once(child, 'exit')
    onTestFinished(async () => void (child.kill('SIGKILL'), await ended))
  }
  const files = ['socket', 'key-file', 'pid-file', 'seed-file'].map(
    (name) => `--${name}=${at(`munge.${name.split('-')[0]}`)}`,
  )
  start('munged', '--foreground', ...files)
  await expect.poll(() => existsSync(at('munge.socket')), { timeout: 60_000 }).toBe(true)
  start('slurmctld', '-D')
  start('slurmd', '-D', '-N', host)
  await expect.poll(() => call('sinfo', '--noheader', '--format=%T'), { timeout: 60_000, interval: 300 }).toBe('idle\n')

  /** Slurm's own record of the array's tasks that have ended, as "2 FAILED". */
  const endedTasks = () =>
    [...readFileSync(at('jobs.txt'), 'utf8').matchAll(/JobState=(\w+).*ArrayTaskId=(\d+)/g)]
      .map(([, state, task]) => `${task} ${state}`)
      .sort()
  return { env, call, endedTasks }
}
