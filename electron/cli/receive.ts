import { resolve } from 'node:path'
import type { Command } from 'commander'
import { InputError } from '../../core/base/errors'
import { wholeUpTo } from './option-values'
import { chooseDestination } from './pacs-options'
import { warn } from './warn'

interface Options {
  readonly port: number
  readonly ae: string
  readonly bind: string
  readonly rules?: string
  readonly cert?: string
  readonly key?: string
  readonly ca?: string
}

async function run({ port, ae, bind, rules: path, cert, key, ca }: Options): Promise<void> {
  const [{ startNode }, { RulesFile }, { launchInNode }, { resolveDestination }] = await Promise.all([
    import('../receiving/node'),
    import('../receiving/rules-file'),
    import('../workers/node-launcher'),
    import('../pacs'),
  ])
  const file = new RulesFile(path)
  const faults = file.faultsIn(file.rules)
  if (faults.length > 0) throw new InputError(faults.join('\n'))
  if (file.rules.rules.length === 0) warn([`There are no rules in ${file.path}, so series are only kept.`])
  // The environment has one secret, which must not reach a second PACS.
  const logins = new Map(file.rules.rules.map(({ to }) => resolveDestination(to)).map((one) => [one.name, one]))
  const needy = [...logins.values()].filter(({ auth, proxyUser }) => auth ?? proxyUser)
  if (needy.length === 1) await chooseDestination(needy[0], {})

  const [certFile, keyFile, caFile] = [cert, key, ca].map((name) => name && resolve(name))
  const tls = (cert ?? key ?? ca) === undefined ? undefined : { certFile, keyFile, caFile }
  // A log that nobody reads any more must not end the node.
  process.stderr.on('error', () => {})
  const node = await startNode({ ae: ae.trim(), bind, port, tls, file, launch: launchInNode, echo: console.error })
  process.on('exit', () => node.stop())
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(0))
  const host = bind.includes(':') ? `[${bind}]` : bind
  console.log(`Listening as ${tls ? 'dicoms' : 'dicom'}://${encodeURIComponent(ae.trim())}@${host}:${node.port}`)
}

export function addReceive(program: Command): void {
  program
    .command('receive')
    .description('take series from scanners, process them by rules, and forward the results')
    .requiredOption('--port <n>', 'the port to listen on; 0 is any free one', wholeUpTo(65535))
    .option('--ae <title>', "this node's AE title", 'SINOPTIC')
    .option('--bind <address>', 'an address of this computer; beyond loopback the rules must list callers', '127.0.0.1')
    .option('--rules <file>', 'the rules file (default: the one that the app edits)')
    .option('--cert <file>', "for TLS: this node's certificate, as PEM")
    .option('--key <file>', "that certificate's key, as PEM")
    .option('--ca <file>', 'accept only callers whose certificate this authority signed')
    .action(run)
}
